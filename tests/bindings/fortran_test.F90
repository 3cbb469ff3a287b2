! Expected values come from the intrinsics transpose and reshape.
program fortran_test
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: int8, int16, int32, int64, real32, real64
  use layout
  implicit none
  type :: particle
    integer :: x, y
    integer(int8) :: tag
  end type
  integer :: i, stat, failures = 0
  character(200) :: message

  if (command_argument_count() > 0) then
    call fail_without_stat()
    stop
  end if
  call test_kinds()
  call test_permutations()
  call test_ranks()
#ifdef __GFORTRAN__
  call test_assumed_rank()
#endif
  call test_sections()
  call test_copied_sections()
  call test_undefined_results()
  call test_integer_kinds()
  call test_matcopy()
  call test_matcopy_of_other_names()
  call test_padding_is_not_multiplied()
  call test_c_functions('Q')
  call test_errors()
  call test_threads()
  if (failures > 0) error stop

contains

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    print '(2a)', 'FAILED: ', what
    failures = failures + 1
  end subroutine

  subroutine expect_refusal(words)
    character(*), intent(in) :: words
    call expect(stat == layout_invalid_argument .and. index(message, words) > 0, &
                words // ', but got: ' // trim(message))
    message = ''
  end subroutine

#define CHECK_KIND(element, value, same) \
  block; \
    element, target :: a(5, 7), copy(7, 5); \
    element :: expected(7, 5); \
    element, pointer :: b(:, :); \
    a = reshape([(value, i = 1, 35)], [5, 7]); \
    expected = transpose(a); \
    call transpose_copy(copy, a); \
    call transpose_inplace(a, b); \
    call expect(all(shape(b) == [7, 5]) .and. c_associated(c_loc(b), c_loc(a)), 'element'); \
    call expect(logical(all(b same expected) .and. all(copy same expected)), 'element'); \
  end block

  subroutine test_kinds()
    CHECK_KIND(integer(int8), int(i, int8), ==)
    CHECK_KIND(integer(int16), int(i, int16), ==)
    CHECK_KIND(integer(int32), int(i, int32), ==)
    CHECK_KIND(integer(int64), i * 5000000000_int64, ==)
    CHECK_KIND(real, i / 3.0, ==)
    CHECK_KIND(double precision, i / 3d0, ==)
    CHECK_KIND(complex, cmplx(i, -i), ==)
    CHECK_KIND(complex(real64), cmplx(i, -i, real64), ==)
    CHECK_KIND(logical, mod(i, 3) == 0, .eqv.)
    CHECK_KIND(logical(c_bool), logical(mod(i, 3) == 0, c_bool), .eqv.)
  end subroutine

  subroutine test_permutations()
    integer, parameter :: orders(3, 6) = &
      reshape([1, 2, 3, 1, 3, 2, 2, 1, 3, 2, 3, 1, 3, 1, 2, 3, 2, 1], [3, 6])
    integer, allocatable, target :: a(:, :, :), copy(:, :, :), expected(:, :, :)
    integer, pointer :: b(:, :, :)
    integer :: k, axes(3), inverse(3), extents(3)
    allocate (a(0:100, -3:60, 43))
    extents = shape(a)
    do k = 1, 6
      axes = orders(:, k)
      inverse(axes) = [1, 2, 3]
      a(:, :, :) = reshape([(i, i = 1, size(a))], extents)
      expected = reshape(a, extents(axes), order=inverse)
      copy = 0 * expected
      call permute_copy(copy, a, axes - 4)
      call expect(all(copy == expected), 'permute_copy with negative axes')
      message = 'untouched'
      call permute_inplace(a, axes, b, stat, message)
      call expect(stat == 0 .and. message == 'untouched', 'stat and errmsg after success')
      call expect(all(lbound(b) == 1) .and. all(shape(b) == extents(axes)), 'bounds')
      call expect(all(b == expected), 'permute_inplace')
      call permute_inplace(b, inverse, b)
      call expect(all(shape(b) == extents), 'one pointer as both arguments')
      call expect(all(b == reshape([(i, i = 1, size(a))], extents)), 'the way back')
    end do
  end subroutine

  subroutine test_ranks()
    integer, target :: scalar, line(3), empty(0, 4), deep(2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 3)
    integer, pointer :: b0, b1(:), b2(:, :), b15(:, :, :, :, :, :, :, :, :, :, :, :, :, :, :)
    call transpose_inplace(scalar, b0)
    call expect(associated(b0, scalar), 'rank 0')
    call transpose_inplace(line, b1)
    call expect(associated(b1, line), 'rank 1')
    call transpose_inplace(empty, b2)
    call expect(associated(b2) .and. all(shape(b2) == [4, 0]), 'an empty array')
    deep = reshape([1, 2, 3, 4, 5, 6], shape(deep))
    call transpose_inplace(deep, b15)
    call expect(size(b15, 1) == 3 .and. all(pack(b15, .true.) == [1, 3, 5, 2, 4, 6]), 'rank 15')
  end subroutine

  subroutine test_sections()
    type(particle), target :: particles(3, 4)
    integer, target :: a(4, 6, 2)
    integer :: before(4, 6, 2)
    integer, pointer :: b(:, :), b3(:, :, :), component(:, :)
    before = reshape([(i, i = 1, 48)], shape(a))
    a = before
    nullify (b)
    call transpose_inplace(a(1:2, :, 1), b, stat, message)
    call expect_refusal('transpose_inplace: a is a section with gaps')
    call transpose_inplace(a(:, 1:6:2, 1), b, stat, message)
    call expect_refusal('gaps')
    call transpose_inplace(a(4:1:-1, :, 1), b, stat, message)
    call expect_refusal('backwards')
    call transpose_inplace(particles%y, b, stat, message)
    call expect_refusal('gaps')
    component => particles%y
    call transpose_inplace(component, b, stat, message)
    call expect_refusal('gaps')
    call expect(all(a == before) .and. .not. associated(b), 'a refusal changes nothing')

    call transpose_inplace(a(:, 2:4, 2:2), b3)
    call expect(all(b3(1, :, :) == transpose(before(:, 2:4, 2))), 'a section without gaps')
    a(:, 2:4, 2) = before(:, 2:4, 2)
    call expect(all(a == before), 'the rest of its array')
  end subroutine

  subroutine test_copied_sections()
    integer :: haloed(0:9, 0:7), before(0:9, 0:7), b(6, 8), wide(8, 20), picked(3), none(0, 3)
    type(particle), target :: particles(8, 6)
    integer, pointer :: component(:, :)
    complex :: z(2, 3)
    real :: parts(3, 2)
    before = reshape([(i, i = 1, 80)], shape(before))
    haloed = before
    call transpose_copy(b, haloed(1:8, 1:6))
    call expect(all(b == transpose(before(1:8, 1:6))), 'the interior as a source')
    call transpose_copy(b, haloed(8:1:-1, 6:1:-1))
    call expect(all(b == transpose(before(8:1:-1, 6:1:-1))), 'a source that runs backwards')
    call transpose_copy(b, 2 * haloed(1:8, 1:6) + 1)
    call expect(all(b == transpose(2 * before(1:8, 1:6) + 1)), 'an expression')
    call permute_copy(b, transpose(haloed(1:8, 1:6)), [1, 2])
    call expect(all(b == transpose(before(1:8, 1:6))), 'the intrinsic transpose')
    picked = [7, 0, 3]
    call transpose_copy(b(1:3, :), haloed(1:8, picked))
    call expect(all(b(1:3, :) == transpose(before(1:8, picked))), 'vector subscripts')

    wide = -1
    call transpose_copy(wide(7:2:-1, 3:17:2), haloed(1:8, 1:6))
    call expect(all(wide(7:2:-1, 3:17:2) == transpose(before(1:8, 1:6))), 'a section as dst')
    call expect(count(wide == -1) == size(wide) - 48, 'the gaps of dst')
    call transpose_copy(haloed(0:1, 0:2), haloed(2:4, 0:1))
    call expect(all(haloed(0:1, 0:2) == transpose(before(2:4, 0:1))), 'two sections of one array')

    particles = particle(-1, -2, 3_int8)
    b = transpose(before(1:8, 1:6))
    call transpose_copy(particles%y, b)
    call expect(all(particles%y == before(1:8, 1:6)) .and. all(particles%x == -1), 'dst%y')
    b = 0
    call transpose_copy(b, particles%y)
    call expect(all(b == transpose(before(1:8, 1:6))), 'src%y')
    b = 0
    component => particles%y
    call transpose_copy(b, component)
    call expect(all(b == transpose(before(1:8, 1:6))), 'a pointer to a component as src')
    call transpose_copy(component, -b)
    call expect(all(particles%y == -before(1:8, 1:6)) .and. all(particles%x == -1), 'and as dst')
    z = reshape([(cmplx(i, -i), i = 1, 6)], shape(z))
    call transpose_copy(parts, aimag(z))
    call expect(all(nint(parts) == -reshape([1, 3, 5, 2, 4, 6], [3, 2])), 'imaginary parts')

    do i = -2, 4
      call transpose_copy(none, haloed(1:3, 5:i), stat, message)
      call expect(stat == 0, 'an empty section: ' // message)
      call transpose_copy(wide(1:0, 1:3), haloed(1:3, 1:min(i, 0)), stat, message)
      call expect(stat == 0, 'an empty section from 1: ' // message)
    end do
    call copy_from_assumed_size(before)
  end subroutine

  subroutine copy_from_assumed_size(a)
    integer, intent(in) :: a(10, *)
    integer :: b(8, 10)
    call transpose_copy(b, a, stat, message)
    call expect_refusal('src has an assumed size')
    call transpose_copy(b, a(:, :8))
    call expect(all(b == transpose(a(:, :8))), 'a section of an assumed size')
  end subroutine

  subroutine test_undefined_results()
    type :: holder
      integer, pointer :: b(:, :)
    end type
    integer, target :: planes(3, 5, 8)
    integer(int64), target :: junk(64)
    integer, pointer :: b(:, :)
    type(holder), pointer :: held
    integer :: before(3, 5, 8), k
    logical :: right(8)
    before = reshape([(i, i = 1, size(before))], shape(before))
    planes = before
    !$omp parallel do private(b) num_threads(2)
    do k = 1, 8
      call transpose_inplace(planes(:, :, k), b)
      right(k) = all(b == transpose(before(:, :, k)))
    end do
    call expect(all(right), 'a private pointer')
#ifdef __GFORTRAN__
    ! What a private pointer holds is a matter of luck, so here it is spoilt on purpose.
    junk = -1
    call c_f_pointer(c_loc(junk), held)
    planes = before
    call transpose_inplace(planes(:, :, 1), held%b)
    call expect(all(held%b == transpose(before(:, :, 1))), 'a pointer full of junk')
    call transpose_inplace(held%b, b)
    call expect(all(b == before(:, :, 1)), 'that pointer as an array')
#endif
  end subroutine

#ifdef __GFORTRAN__
  !> A wrapper of the user's own, for every rank. flang 19 would need its flag for that.
  subroutine transpose_any_rank(a, b, stat, errmsg)
    real, pointer, intent(in) :: a(..)
    real, pointer, intent(inout) :: b(..)
    integer, optional, intent(out) :: stat
    character(*), optional, intent(inout) :: errmsg
    call transpose_inplace(a, b, stat, errmsg)
  end subroutine

  subroutine test_assumed_rank()
    real, target :: a(2, 3)
    real, pointer :: b(:, :) => null()
    integer :: stat
    character(50) :: message
    a = reshape([1, 2, 3, 4, 5, 6], [2, 3])
    call transpose_any_rank(a(1:1, :), b, stat, message)
    call expect(stat /= 0 .and. index(message, 'transpose_inplace: a is a section') == 1, 'its errmsg')
    call transpose_any_rank(a, b)
    call expect(all(shape(b) == [3, 2]) .and. all(nint(b(:, 1)) == [1, 3, 5]), 'an assumed rank')
  end subroutine
#endif

  subroutine test_integer_kinds()
    integer, target :: a(2, 3)
    integer, pointer :: b(:, :)
    integer :: copy(3, 2)
    integer(int32) :: narrow
    integer(int64) :: wide
    a = reshape([1, 2, 3, 4, 5, 6], [2, 3])
    narrow = -1
    wide = -1
    call permute_copy(copy, a, [2_int64, 1_int64], narrow)
    call permute_inplace(a, [2_int32, 1_int32], b, stat=wide)
    call expect(narrow == 0 .and. wide == 0 .and. all(b == copy) .and. b(3, 1) == 5, 'mixed kinds')
    call permute_inplace(a, [2_int64**32 + 2, 1_int64], b, wide, message)
    call expect(wide == layout_invalid_argument .and. index(message, '4294967298') > 0, 'a wide axis')
    call layout_set_num_threads(2_int64**32, narrow)
    call expect(narrow == layout_invalid_argument, 'a wide count')
    call pass_on_stat(b)
    call expect(all(shape(b) == [2, 3]) .and. b(1, 3) == 5, 'an absent stat')
  end subroutine

  subroutine pass_on_stat(b, stat)
    integer, pointer, intent(inout) :: b(:, :)
    integer(int64), optional, intent(out) :: stat
    call transpose_inplace(b, b, stat)
  end subroutine

#define CHECK_MATCOPY(element, value, factor, op, whole) \
  block; \
    element :: a(4, 3), b(5, 4), alpha, expected(3, 4); \
    a = reshape([(value, i = 1, 12)], [4, 3]); \
    alpha = factor; \
    expected = alpha * (op(transpose(a))); \
    b = 0; \
    call omatcopy('C', 'C', int(4, whole), int(3, whole), alpha, a, int(4, whole), b, int(5, whole)); \
    call expect(all(b(:3, :) == expected) .and. all(b(4:, :) == 0), 'omatcopy'); \
    call imatcopy('C', 'C', int(4, whole), int(3, whole), alpha, a, int(4, whole), int(3, whole), stat); \
    call expect(stat == 0 .and. all(reshape(a, [3, 4]) == expected), 'imatcopy'); \
  end block

  subroutine test_matcopy()
    real(real64) :: a(6, 6), before(6, 6), b(2, 3)
    CHECK_MATCOPY(real(real32), i, 2, +, int32)
    CHECK_MATCOPY(real(real64), i, -3, +, int64)
    CHECK_MATCOPY(complex(real32), cmplx(i, 5 - i), (2, 1), conjg, int64)
    CHECK_MATCOPY(complex(real64), cmplx(i, 5 - i), (-1, 3), conjg, int32)
    before = reshape([(i, i = 1, 36)], shape(a))
    a = before
    call omatcopy('C', 'T', 3, 2, 1.0_real64, a(2:4, 3:4), 3, b, 2)
    call expect(all(b == transpose(before(2:4, 3:4))), 'omatcopy of a section')
    call imatcopy('C', 'T', 3, 3, 1.0_real64, a(2, 2), 6, 6)
    before(2:4, 2:4) = transpose(before(2:4, 2:4))
    call expect(all(a == before), 'a block that is given by its first element')
    call imatcopy('C', 'T', 2, 2, 1.0_real64, a(1:3:2, 5:6), 2, 2)
    before(1:3:2, 5:6) = transpose(before(1:3:2, 5:6))
    call expect(all(a == before), 'imatcopy of a section')
    call imatcopy('C', 'N', 6, 6, 2.0_real64, a, 6, 7, stat, message)
    call expect_refusal('imatcopy: ab has 36 elements, too few for 6 lines of 6 that are 7 apart')
    call omatcopy('C', 'T', 3, 3, 2.0_real64, a, 6, b, 3, stat, message)
    call expect_refusal('omatcopy: b has 6 elements')
    call imatcopy('C', 'X', 6, 6, 2.0_real64, a, 6, 6, stat, message)
    call expect_refusal("imatcopy: trans is 'X'")
    call imatcopy('C', 'T', -6, 6, 2.0_real64, a, 6, 6, stat, message)
    call expect(stat == layout_invalid_argument .and. all(a == before), 'a negative size')
  end subroutine

  subroutine test_matcopy_of_other_names()
    type :: point
      real(real64) :: x, y
    end type
    real(real64), parameter :: two = 2
    real(real64) :: field(0:4, 0:4), expected(0:4, 0:4), b(3, 3)
    type(point), target :: points(3, 3)
    real(real64), pointer :: y(:, :)
    field = reshape([(i, i = 1, 25)], shape(field))
    expected = field
    associate (inner => field(1:3, 1:3), backwards => field(3:1:-1, 1:3))
      call omatcopy('C', 'T', 3, 3, two, inner, 3, b, 3)
      call expect(all(b == 2 * transpose(expected(1:3, 1:3))), 'an associate name as a')
      call imatcopy('C', 'T', 3, 3, two, inner, 3, 3)
      expected(1:3, 1:3) = b
      call expect(all(field == expected), 'an associate name as ab, and its halo')
      call omatcopy('C', 'N', 2, 3, two, b, 3, backwards, 3)
      expected(3:2:-1, 1:3) = 2 * b(1:2, :)
      call expect(all(field == expected), 'an associate name as b, and its padding')
      stat = layout_dimatcopy('C', 'T', 3_c_size_t, 3_c_size_t, two, inner, 3_c_size_t, 3_c_size_t)
      expected(1:3, 1:3) = 2 * transpose(expected(1:3, 1:3))
      call expect(stat == 0 .and. all(field == expected), 'an associate name in a C function')
    end associate
    points%x = -1
    points%y = b
    y => points%y
    call imatcopy('C', 'T', 3, 3, two, y, 3, 3)
    call imatcopy('C', 'N', 3, 3, two, points%y, 3, 3)
    call expect(all(points%y == 4 * transpose(b)) .and. all(points%x == -1), 'a component as ab')
    call scale_assumed_size(field)
    call expect(all(field == 2 * transpose(expected)), 'an assumed size as ab')
  end subroutine

  subroutine scale_assumed_size(a)
    real(real64), intent(inout) :: a(5, *)
    call imatcopy('C', 'T', 5, 5, 2.0_real64, a, 5, 5)
  end subroutine

  !> As in a program that is built with -finit-real=snan -ffpe-trap=invalid.
  subroutine test_padding_is_not_multiplied()
    use, intrinsic :: ieee_exceptions
    real(real64), allocatable :: a(:)
    integer(int64) :: signalling_nan = int(z'7ff4000000000000', int64)
    logical(kind=4) :: raised  ! The IEEE module keeps this kind under -fdefault-integer-8.
    integer :: j
    allocate (a(720 * 504))
    a = transfer(signalling_nan, 1.0_real64)
    do j = 0, 699
      a(504 * j + 1:504 * j + 500) = j
    end do
    call layout_set_num_threads(1)  ! Each thread has its own flags.
    call ieee_set_flag(ieee_invalid, .false._4)
    call imatcopy('C', 'T', 500, 700, 2.0_real64, a, 504, 720)
    call ieee_get_flag(ieee_invalid, raised)
    call layout_set_num_threads(0)
    call expect(logical(.not. raised), 'signalling NaN in the padding')
    call expect(all([((a(720 * i + j + 1) == 2 * j, j = 0, 699), i = 0, 499)]), 'a padded matrix')
  end subroutine

  subroutine test_c_functions(ordering)
    character, intent(in) :: ordering
    integer(c_size_t), parameter :: two = 2, three = 3, bytes = 8
    real(c_double), target :: a(2, 3), b(3, 2)
    a = reshape([1, 2, 3, 4, 5, 6], [2, 3])
    stat = layout_domatcopy('C', 'T', two, three, 2.0_c_double, a, two, b, three)
    call expect(stat == 0 .and. all(b == 2 * transpose(a)), 'layout_domatcopy')
    stat = layout_permute_copy(c_loc(b), c_loc(a), bytes, 2_c_int, [three, two])
    call expect(stat == 0 .and. all(b == transpose(a)), 'layout_permute_copy')
    stat = layout_permute_inplace(c_loc(b), bytes, 2_c_int, [two, three], [1_c_int, 0_c_int])
    call expect(stat == 0 .and. all(reshape(b, [2, 3]) == a), 'layout_permute_inplace')
    stat = layout_dimatcopy(ordering, 'T', two, three, 2.0_c_double, a, two, three)
    message = layout_last_error()
    call expect_refusal("layout_dimatcopy: ordering is 'Q'. Pass one of the letters RC.")
  end subroutine

  subroutine test_errors()
    real, target :: a(2, 3), square(2, 2)
    real, allocatable, target :: absent(:, :)
    real, pointer :: b(:, :), b1(:)
    a = reshape([1, 2, 3, 4, 5, 6], [2, 3])
    call permute_inplace(a, [0, 1], b, stat, message)
    call expect_refusal('permute_inplace: axes is [0, 1]. List each of [1, 2] exactly once.')
    call permute_inplace(a, [2, -1], b, stat, message)
    call expect_refusal('axes is [2, -1]')
    call permute_inplace(a, [2, 1, 3], b, stat, message)
    call expect_refusal('axes is [2, 1, 3]')
    call transpose_inplace(a, b1, stat, message)
    call expect_refusal('ranks')
    call transpose_inplace(absent, b, stat, message)
    call expect_refusal('not allocated')
    nullify (b)
    call transpose_copy(b, a, stat, message)
    call expect_refusal('dst is not allocated')
    call transpose_copy(square, a, stat, message)
    call expect_refusal('dst has the shape [2, 2]. Give it the shape [3, 2].')
    call transpose_copy(a(:, 1:2), a(:, 2:3), stat, message)
    call expect_refusal('transpose_copy: the source and the destination overlap')
    call expect(all(pack(a, .true.) == [1, 2, 3, 4, 5, 6]), 'an error changes nothing')
  end subroutine

  subroutine test_threads()
    call layout_set_num_threads(3)
    call layout_set_num_threads(-1, stat, message)
    call expect_refusal('-1 threads')
    call expect(layout_get_num_threads() == 3, 'the count of threads')
  end subroutine

  subroutine fail_without_stat()
    real, target :: a(4, 4)
    real, pointer :: b(:, :)
    call transpose_inplace(a(1:2, :), b)
  end subroutine

end program
