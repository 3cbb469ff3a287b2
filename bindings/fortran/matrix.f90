! An array argument of a matcopy, which BLAS's convention reads as a plain sequence of elements.
!
! A section with gaps is packed here. A dummy that is CONTIGUOUS or of assumed size would leave that
! to the compiler, and gfortran 12 does not do it for an ASSOCIATE name.
module layout_detail_matrix
  use layout_detail
  implicit none

  type :: matrix
    type(array) :: given
    type(c_ptr) :: first  ! Of the sequence. It is in `spare` if that is allocated.
    complex(c_double_complex), allocatable :: spare(:)
  end type

contains

  !> Refuses an argument that ends before its matrix does, which C cannot see. That is A, or op(A)
  !> when `trans` is given. The other faults of the arguments are left to C.
  type(outcome) function checked_reach(name, a, ordering, rows, cols, leading, trans) result(result)
    character(*), intent(in) :: name
    type(array), intent(in) :: a
    integer(c_size_t), intent(in) :: rows, cols, leading
    character, intent(in) :: ordering
    character, optional, intent(in) :: trans
    integer(c_size_t) :: elements, lines, length
    logical :: by_rows
    result = outcome()
    ! A single element stands for the start of a block.
    if (a%rank == 0 .or. a%may_be_assumed_size .or. index('RrCc', ordering) == 0) return
    elements = product(a%extents)
    by_rows = index('Rr', ordering) > 0
    if (present(trans)) by_rows = by_rows .neqv. index('TtCc', trans) > 0
    lines = merge(rows, cols, by_rows)
    length = merge(cols, rows, by_rows)
    if (lines <= 0 .or. length <= 0 .or. leading < length) return
    if (elements >= length .and. (elements - length) / leading >= lines - 1) return
    result = refusal(name // ' has ' // trim(decimal(int(elements, int64))) // &
                     ' elements, too few for ' // trim(decimal(int(lines, int64))) // &
                     ' lines of ' // trim(decimal(int(length, int64))) // ' that are ' // &
                     trim(decimal(int(leading, int64))) // ' apart. Check the sizes.')
  end function

  !> Makes `m` the sequence of `given`, which starts at `first`. Returns a status of C.
  integer(c_int) function packed(m, given, first) result(status)
    type(matrix), target, intent(out) :: m
    type(array), intent(in) :: given
    type(c_ptr), intent(in) :: first
    integer :: stat
    m%given = given
    m%first = first
    status = layout_success
    if (.not. has_gaps(given)) return
    allocate (m%spare(product(given%extents) * given%element_bytes / 16 + 1), stat=stat)
    status = layout_out_of_memory
    if (stat /= 0) return
    m%first = c_loc(m%spare)
    status = layout_strided_copy(m%first, first, given%element_bytes, given%rank, given%extents, &
                                 packed_strides(given), given%strides)
  end function

  !> Copies the sequence back, if it was packed.
  integer(c_int) function unpacked(m) result(status)
    type(matrix), intent(in) :: m
    status = layout_success
    if (.not. allocated(m%spare)) return
    status = layout_strided_copy(m%given%first, m%first, m%given%element_bytes, m%given%rank, &
                                 m%given%extents, m%given%strides, packed_strides(m%given))
  end function

end module
