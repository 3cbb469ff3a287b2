! How a call ended, and how its caller learns of it.
module layout_detail_outcome
  use, intrinsic :: iso_fortran_env, only: int32, int64
  use layout_detail_c
  implicit none

  type :: outcome
    integer(c_int) :: status = layout_success
    character(400) :: message = ''
  end type

contains

  type(outcome) function refusal(message)
    character(*), intent(in) :: message
    refusal = outcome(layout_invalid_argument, message)
  end function

  !> The outcome of a C function, without that function's name.
  type(outcome) function from_c(status) result(result)
    integer(c_int), intent(in) :: status
    result = outcome(status, '')
    ! That may be the memory to pack a section, of which C knows nothing.
    if (status == layout_out_of_memory) result%message = 'there is no room to work. Free some memory.'
    if (status == layout_success .or. status == layout_out_of_memory) return
    result%message = layout_last_error()
    result%message = result%message(index(result%message, ': ') + 2:)
  end function

  !> As the intrinsic statements do: without a `stat` of either kind, a failure ends the program.
  subroutine report(name, result, errmsg, stat_int32, stat_int64)
    character(*), intent(in) :: name
    type(outcome), intent(in) :: result
    character(*), optional, intent(inout) :: errmsg
    integer(int32), optional, intent(out) :: stat_int32
    integer(int64), optional, intent(out) :: stat_int64
    character(:), allocatable :: message
    if (present(stat_int32)) stat_int32 = result%status
    if (present(stat_int64)) stat_int64 = result%status
    if (result%status == layout_success) return
    message = name // ': ' // trim(result%message)
    if (present(errmsg)) errmsg = message
    if (.not. (present(stat_int32) .or. present(stat_int64))) error stop message
  end subroutine

  subroutine assign_text(variable, text) bind(c, name='layout_detail_assign_text')
    character(*, c_char), intent(inout) :: variable
    character(*, c_char), intent(in) :: text
    variable = text
  end subroutine

  function decimal(number)
    integer(int64), intent(in) :: number
    character(20) :: decimal
    write (decimal, '(i0)') number
  end function

  function listed(numbers) result(text)
    integer(int64), intent(in) :: numbers(:)
    character(24 * size(numbers) + 2) :: text
    write (text, '("[", *(i0, :, ", "))') numbers
    text = trim(text) // ']'
  end function

end module
