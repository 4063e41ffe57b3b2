! Lets evop call FUNC and IMPCON subroutines written for the original EVOP, unchanged.
!   model func   FILE N        prints the objective
!   model impcon FILE N NIC    prints the constraints c1, c2, ... with their limits, as JSON
program driver
  implicit none
  character(len=4096) :: mode, path, word
  character(len=*), parameter :: reading = &
    '(a,"""c",i0,""":{""value"":",es25.17e3,",""min"":",es25.17e3,",""max"":",es25.17e3,"}")'
  integer :: n, nic, j, unit, kount = 0, kut = 0, m = 0
  double precision :: f
  double precision, allocatable :: xt(:), xx(:), xxmax(:), xxmin(:)

  call get_command_argument(1, mode)
  call get_command_argument(2, path)
  call get_command_argument(3, word)
  read (word, *) n
  allocate (xt(n))
  open (newunit=unit, file=trim(path), status='old', action='read')
  read (unit, *) xt

  if (mode == 'func') then
    call func(f, kount, kut, n, xt)
    write (*, '(es25.17e3)') f
  else
    call get_command_argument(4, word)
    read (word, *) nic
    allocate (xx(nic), xxmax(nic), xxmin(nic))
    call impcon(kount, m, n, nic, xt, xx, xxmax, xxmin)
    do j = 1, nic
      write (*, reading, advance='no') merge('{', ',', j == 1), j, xx(j), xxmin(j), xxmax(j)
    end do
    write (*, '(a)') '}'
  end if
end program driver
