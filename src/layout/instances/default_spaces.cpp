#include <layout/detail/mover.hpp>

namespace layout::detail {

template class Mover<Kokkos::DefaultExecutionSpace>;
#ifdef LAYOUT_DETAIL_TWO_DEFAULT_SPACES
template class Mover<Kokkos::DefaultHostExecutionSpace>;
#endif

}  // namespace layout::detail
