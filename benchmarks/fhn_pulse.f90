! The wave of data/fhn-pulse.toml for AUTO-07p, which against_auto.py links with this file.
! The state is (u, du/dz, v) in z = x - speed t. The parameters are eps, the speed, and a dummy.

subroutine func(ndim, state, icp, par, ijac, slope, by_state, by_par)
  implicit none
  integer, intent(in) :: ndim, icp(*), ijac
  double precision, intent(in) :: state(ndim), par(*)
  double precision, intent(out) :: slope(ndim)
  double precision, intent(inout) :: by_state(ndim, ndim), by_par(ndim, *)
  double precision, parameter :: a = 0.1d0, gamma = 1d0

  associate (u => state(1), w => state(2), v => state(3), eps => par(1), speed => par(2))
    slope = [w, v - speed*w - u*(1 - u)*(u - a), eps*(gamma*v - u)/speed]
    if (ijac == 0) return
    by_state(1, :) = [0d0, 1d0, 0d0]
    by_state(2, :) = [a + u*(3*u - 2*(1 + a)), -speed, 1d0]
    by_state(3, :) = [-eps/speed, 0d0, eps*gamma/speed]
    if (ijac == 1) return
    by_par(:, 1) = [0d0, 0d0, (gamma*v - u)/speed]
    by_par(:, 2) = [0d0, -w, -slope(3)/speed]
    by_par(:, 3) = 0
  end associate
end subroutine

! AUTO links against these, but a periodic orbit that starts from a file needs none of them.

subroutine stpnt
end subroutine

subroutine bcnd
end subroutine

subroutine icnd
end subroutine

subroutine fopt
end subroutine

subroutine pvls
end subroutine
