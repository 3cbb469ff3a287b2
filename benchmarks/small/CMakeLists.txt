# deep_copy is slow to compile for so many kinds of View, so this is built only when asked for.
add_executable(layout-bench-small EXCLUDE_FROM_ALL main.cpp shapes.cpp deep_copies.cpp)
target_link_libraries(layout-bench-small PRIVATE layout_bench_peers)
# Alone, it need not be compiled again when the library's headers change.
set_source_files_properties(deep_copies.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
