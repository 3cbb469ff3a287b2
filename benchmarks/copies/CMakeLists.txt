# deep_copy is slow to compile for so many kinds of View, so this is built only when asked for.
add_executable(layout-bench-copies EXCLUDE_FROM_ALL main.cpp)
target_link_libraries(layout-bench-copies PRIVATE layout_bench_core)
