layout_add_example(coalesced_ptr.cpp)
