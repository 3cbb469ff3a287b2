! Writes the file that records.py reads: a title, a record for each plane, nothing, the whole field.
program write_records
  implicit none
  real(8) :: field(31, 20, 17)
  character(4096) :: path, order
  integer :: k
  call get_command_argument(1, path)
  call get_command_argument(2, order)
  field = reshape([(k / 7d0, k = 1, size(field))], shape(field))
  open (10, file=path, form='unformatted', access='sequential', convert=order, status='replace')
  write (10) 'title', shape(field)
  do k = 1, size(field, 3)
    write (10) field(:, :, k)
  end do
  write (10)
  write (10) 42, field
  close (10)
end program
