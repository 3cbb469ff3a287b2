function(layout_make_c_library target)
  layout_embed_engine(${target} layout_)
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_FUNCTION_LIST_DIR}/include>
    $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  # Without fused multiply-adds, a product with alpha rounds alike on every processor.
  target_compile_options(${target} PRIVATE -ffp-contract=off)
endfunction()

add_library(layout_c SHARED matcopy.cpp permute.cpp status.cpp)
add_library(layout::c ALIAS layout_c)
layout_make_c_library(layout_c)
set_target_properties(layout_c PROPERTIES EXPORT_NAME c VERSION ${PROJECT_VERSION}
                                          SOVERSION ${PROJECT_VERSION_MAJOR})
