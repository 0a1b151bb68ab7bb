! Nagumo's equation by a semi-implicit method, as a black box for shiftback.
program nagumo
  use, intrinsic :: iso_fortran_env, only: real64, output_unit
  implicit none
  integer, parameter :: steps = 10
  character(1000) :: request
  character(4) :: word
  integer :: fields, sites, status, step
  real(real64) :: dx, duration, dt, a
  real(real64), allocatable :: u(:)

  do
    read (*, '(a)', iostat=status) request
    if (status /= 0) exit
    read (request, *) word, fields, sites, dx, duration
    a = parameter_value('a')
    allocate (u(sites))
    read (*, *) u
    dt = duration / steps
    do step = 1, steps
      u = u + dt * u * (1 - u) * (u - a)
      call diffuse(dt / dx**2)
    end do
    write (*, '(*(es25.16e3))') u
    flush (output_unit)
    deallocate (u)
  end do

contains

  real(real64) function parameter_value(name)
    character(*), intent(in) :: name
    read (request(index(request, ' '//name//'=') + len(name) + 2:), *) parameter_value
  end function

  ! A backward Euler step between no-flux walls, by elimination.
  subroutine diffuse(r)
    real(real64), intent(in) :: r
    real(real64) :: pivot(sites)
    integer :: i
    pivot = 1 + 2 * r
    pivot([1, sites]) = 1 + r
    do i = 2, sites
      u(i) = u(i) + r / pivot(i - 1) * u(i - 1)
      pivot(i) = pivot(i) - r**2 / pivot(i - 1)
    end do
    u(sites) = u(sites) / pivot(sites)
    do i = sites - 1, 1, -1
      u(i) = (u(i) + r * u(i + 1)) / pivot(i)
    end do
  end subroutine
end program
