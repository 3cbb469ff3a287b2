! What does not depend on the type of the elements: the checks, and the calls of the C library.
module layout_detail
  use layout_detail_outcome
  implicit none

  integer, parameter :: max_rank = 15

  type :: array
    type(c_ptr) :: first = c_null_ptr
    integer(c_int) :: rank = 0
    integer(c_size_t) :: element_bytes = 0, extents(max_rank) = 1
    integer(c_ptrdiff_t) :: strides(max_rank) = 0  ! In bytes.
    logical :: may_be_assumed_size = .false.  ! Its last extent is then 0.
  end type

  !> An empty array may have no address, but a pointer to it needs one.
  complex(c_double_complex), target, save :: nothing

  interface
    !> Subscripts count from 0.
#ifdef __INTEL_COMPILER
    type(c_ptr) function element_address(a, subscripts) bind(c, name='for_CFI_address')
#else
    type(c_ptr) function element_address(a, subscripts) bind(c, name='CFI_address')
#endif
      import
      type(*), target, intent(in) :: a(..)
      integer(c_ptrdiff_t), intent(in) :: subscripts(*)
    end function

#ifdef __GFORTRAN__
    !> assign_text, for a string whose type the caller does not know. Both take a C descriptor.
    subroutine assign_untyped(variable, text) bind(c, name='layout_detail_assign_text')
      import
      type(*), intent(inout) :: variable(..)
      character(*, c_char), intent(in) :: text
    end subroutine
#endif
  end interface

contains

  !> Permutes `a`, and makes it describe the result. Without `axes`, they are reversed.
  type(outcome) function rearranged(a, result_rank, axes) result(result)
    type(array), intent(inout) :: a
    integer, intent(in) :: result_rank
    integer(int64), optional, intent(in) :: axes(:)
    integer(c_int) :: order(a%rank)
    if (.not. c_associated(a%first)) then
      result = missing('a')
    else if (has_gaps(a)) then
      result = refusal('a is a section with gaps, or one that runs backwards. ' // &
                       'Use transpose_copy or permute_copy.')
    else if (result_rank /= a%rank) then
      result = refusal('the ranks of a and b differ. Declare b with the rank of a.')
    else
      result = checked_axes(order, axes)
    end if
    if (result%status /= layout_success) return
    ! C sees the same memory with the axes in reverse order, and counts them from 0.
    result = from_c(layout_permute_inplace(a%first, a%element_bytes, a%rank, &
                                           a%extents(a%rank:1:-1), a%rank - order(a%rank:1:-1)))
    a%extents(:a%rank) = a%extents(order)
  end function

  type(outcome) function copied(dst, src, axes) result(result)
    type(array), intent(in) :: dst, src
    integer(int64), optional, intent(in) :: axes(:)
    integer(c_int) :: order(src%rank)
    integer(c_size_t) :: extents(max_rank)
    logical :: fits
    result = checked_axes(order, axes)
    if (.not. c_associated(src%first)) result = missing('src')
    if (.not. c_associated(dst%first)) result = missing('dst')
    if (result%status /= layout_success) return
    extents = 1
    extents(:src%rank) = src%extents(order)
    fits = dst%rank == src%rank .and. all(dst%extents == extents)
    ! Beside an array that is certainly empty, what looks like an assumed size is empty too.
    if (count([dst%may_be_assumed_size, src%may_be_assumed_size, .not. fits]) > 1) then
      result = refusal(merge('src', 'dst', src%may_be_assumed_size) // &
                       ' has an assumed size. Pass a section with its last bound.')
    else if (.not. fits) then
      result = refusal('dst has the shape ' // trim(listed(int(dst%extents(:dst%rank), int64))) // &
                       '. Give it the shape ' // trim(listed(int(extents(:src%rank), int64))) // '.')
    else
      result = from_c(layout_strided_copy(dst%first, src%first, src%element_bytes, src%rank, &
                                          extents, dst%strides, src%strides(order)))
    end if
  end function

  type(outcome) function threads_set(count) result(result)
    integer(int64), intent(in) :: count
    if (count > huge(0_c_int) .or. count < -huge(0_c_int)) then
      result = refusal('cannot use ' // trim(decimal(count)) // ' threads. Pass 0 for the default.')
    else
      result = from_c(c_set_num_threads(int(count, c_int)))
    end if
  end function

  type(outcome) function missing(name)
    character(*), intent(in) :: name
    missing = refusal(name // ' is not allocated or associated. Give it storage first.')
  end function

  !> `order` gets the axes counted from 1, where negative ones count from the end.
  type(outcome) function checked_axes(order, axes) result(result)
    integer(c_int), intent(out) :: order(:)
    integer(int64), optional, intent(in) :: axes(:)
    integer(int64) :: each(size(order))
    integer :: k, rank
    rank = size(order)
    each = [(k, k = 1, rank)]
    order = int(each(rank:1:-1), c_int)
    result = outcome()
    if (.not. present(axes)) return
    if (size(axes) == rank .and. all(axes >= -rank .and. axes <= rank)) then
      order = int(merge(axes + rank + 1, axes, axes < 0), c_int)
      if (all([(any(order == k), k = 1, rank)])) return
    end if
    result = refusal('axes is ' // trim(listed(axes)) // '. List each of ' // trim(listed(each)) // &
                     ' exactly once.')
  end function

  !> From the strides, since gfortran's is_contiguous passes components such as particles%x, and
  !> fails some sections without gaps.
  pure logical function has_gaps(a)
    type(array), intent(in) :: a
    has_gaps = all(a%extents > 0) .and. any(a%extents > 1 .and. a%strides /= packed_strides(a))
  end function

  pure function packed_strides(a) result(strides)
    type(array), intent(in) :: a
    integer(c_ptrdiff_t) :: strides(max_rank)
    integer :: k
    strides(1) = a%element_bytes
    do k = 2, max_rank
      strides(k) = strides(k - 1) * a%extents(k - 1)
    end do
  end function

  pure integer(c_ptrdiff_t) function distance(from, to)
    type(c_ptr), intent(in) :: from, to
    distance = transfer(to, 0_c_intptr_t) - transfer(from, 0_c_intptr_t)
  end function

end module
