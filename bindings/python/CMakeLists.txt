# pip builds this folder through pyproject.toml. In any other build, the package is left ready for
# import in python/ of the build tree.
add_library(layout_python MODULE dlpack.cpp module.cpp transfer.cpp)
layout_embed_engine(layout_python PyInit_)
target_link_libraries(layout_python PRIVATE Python::Module)
# First, since Debian keeps the headers of its own NumPy among Python's.
target_include_directories(layout_python SYSTEM BEFORE PRIVATE ${Python_NumPy_INCLUDE_DIRS})
# See module.cpp.
set_source_files_properties(dlpack.cpp module.cpp PROPERTIES COMPILE_OPTIONS -fno-exceptions
                                                             SKIP_UNITY_BUILD_INCLUSION ON)

# With the stable interface, one wheel serves every Python from 3.10 on.
target_compile_definitions(layout_python PRIVATE Py_LIMITED_API=0x030A0000)
set(package ${PROJECT_BINARY_DIR}/python/inplace_layout)
set_target_properties(layout_python PROPERTIES PREFIX "" OUTPUT_NAME _engine SUFFIX .abi3.so
                                               LIBRARY_OUTPUT_DIRECTORY $<1:${package}>)

if(SKBUILD)
  install(TARGETS layout_python DESTINATION inplace_layout)
  if(LAYOUT_WHEEL_LICENSES)  # A folder with those of the code that is linked in.
    install(DIRECTORY ${LAYOUT_WHEEL_LICENSES}/ DESTINATION ${SKBUILD_METADATA_DIR}/licenses)
  endif()
else()
  foreach(name IN ITEMS __init__.py _arrays.py _fields.py _subclasses.py)
    configure_file(inplace_layout/${name} ${package}/${name} COPYONLY)
  endforeach()
endif()
