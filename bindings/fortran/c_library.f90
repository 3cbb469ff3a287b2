! The functions of <layout/layout.h>. Those that `layout` passes on keep C's names and arguments.
module layout_detail_c
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int), parameter :: layout_success = 0, layout_invalid_argument = 1, &
                               layout_out_of_memory = 2, layout_internal_error = 3

  interface
    integer(c_int) function layout_permute_inplace(data, element_bytes, rank, extents, axes) bind(c)
      import
      type(c_ptr), value :: data
      integer(c_size_t), value :: element_bytes
      integer(c_int), value :: rank
      integer(c_size_t), intent(in) :: extents(*)
      integer(c_int), optional, intent(in) :: axes(*)
    end function

    integer(c_int) function layout_permute_copy(dst, src, element_bytes, rank, extents, axes) bind(c)
      import
      type(c_ptr), value :: dst, src
      integer(c_size_t), value :: element_bytes
      integer(c_int), value :: rank
      integer(c_size_t), intent(in) :: extents(*)
      integer(c_int), optional, intent(in) :: axes(*)
    end function

    integer(c_int) function layout_strided_copy(dst, src, element_bytes, rank, extents, &
                                                dst_strides, src_strides) bind(c)
      import
      type(c_ptr), value :: dst, src
      integer(c_size_t), value :: element_bytes
      integer(c_int), value :: rank
      integer(c_size_t), intent(in) :: extents(*)
      integer(c_ptrdiff_t), intent(in) :: dst_strides(*), src_strides(*)
    end function

    integer(c_int) function c_set_num_threads(count) bind(c, name='layout_set_num_threads')
      import
      integer(c_int), value :: count
    end function

    integer(c_int) function layout_get_num_threads() bind(c)
      import
    end function

    pure type(c_ptr) function c_last_error() bind(c, name='layout_last_error')
      import
    end function

    pure integer(c_size_t) function c_length(text) bind(c, name='strlen')
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  !> C's char as a number. Given a dummy argument for a character by value, gfortran 12 passes its
  !> address.
  elemental integer(c_signed_char) function letter(text)
    character, intent(in) :: text
    letter = transfer(text, letter)
  end function

  !> The cause and remedy of the calling thread's last failure in the C library.
  function layout_last_error() result(message)
    ! Not of deferred length, which gfortran's callers keep in a variable that all threads share.
    character(c_length(c_last_error())) :: message
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(c_last_error(), letters, [len(message)])
    message = transfer(letters, message)
  end function

end module
