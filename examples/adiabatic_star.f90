!> Integrates a fully convective star outwards from its centre, through CESAM2k's `etat`.
!>
!>   adiabatic_star STORE [CENTRAL_PRESSURE CENTRAL_TEMPERATURE]
!>
!> A star of ideal ionised gas is a polytrope of index 3/2, for which the central density is 5.99
!> times the mean.
program adiabatic_star
    use inveos
    use inveos_cesam
    implicit none
    integer, parameter :: dp = c_double, steps = 4000
    real(dp), parameter :: pi = acos(-1.0_dp), gravitation = 6.6743e-8_dp, sun_mass = 1.9884e33_dp, sun_radius = 6.957e10_dp
    real(dp), parameter :: x = 0.7_dp, z = 0.02_dp, pressure_range = 1e6_dp
    real(dp) :: central(2) = [1e15_dp, 4e6_dp], y(3), k1(3), k2(3), k3(3), k4(3), central_rho, grad, w, h
    character(1024) :: argument
    type(inveos_error) :: error
    integer :: step

    call get_command_argument(1, argument)
    if (etat_open(argument, z, error=error) < 0) call fail(inveos_error_message(error))
    do step = 1, min(2, command_argument_count() - 1)
        call get_command_argument(step + 1, argument)
        read (argument, *) central(step)
    end do

    ! The variable w = sqrt(ln(p_c / p)) grows like the radius near the centre, where the series starts.
    call matter(central(1), central(2), central_rho, grad)
    h = sqrt(log(pressure_range))/steps
    y(1) = h*sqrt(3*central(1)/(2*pi*gravitation))/central_rho
    y(2) = 4*pi/3*central_rho*y(1)**3
    y(3) = log(central(2)) - grad*h**2
    print '(a)', '#       r/Rsun        m/Msun   p[dyn/cm^2]          T[K]'
    do step = 1, steps - 1
        w = step*h
        k1 = slopes(w, y)
        k2 = slopes(w + h/2, y + h/2*k1)
        k3 = slopes(w + h/2, y + h/2*k2)
        k4 = slopes(w + h, y + h*k3)
        y = y + h/6*(k1 + 2*k2 + 2*k3 + k4)
        if (mod(step + 1, steps/10) == 0) &
            print '(4es14.5)', y(1)/sun_radius, y(2)/sun_mass, central(1)*exp(-(w + h)**2), exp(y(3))
    end do
    print '(a, f8.4)', 'central over mean density:', central_rho*4*pi/3*y(1)**3/y(2)
    call etat_close()

contains

    !> d(radius, mass, ln T)/dw in hydrostatic equilibrium along the adiabat.
    function slopes(at, state)
        real(dp), intent(in) :: at, state(3)
        real(dp) :: slopes(3), p, rho, grad_ad
        p = central(1)*exp(-at**2)
        call matter(p, exp(state(3)), rho, grad_ad)
        slopes(1) = 2*at*p*state(1)**2/(gravitation*state(2)*rho)
        slopes(2) = 4*pi*state(1)**2*rho*slopes(1)
        slopes(3) = -2*at*grad_ad
    end function

    subroutine matter(p, t, rho, grad_ad)
        real(dp), intent(in) :: p, t
        real(dp), intent(out) :: rho, grad_ad
        real(dp) :: v(21)
        call etat(p, t, [x], .false., rho, v(1), v(2), v(3), v(4), v(5), v(6), v(7), v(8), v(9), v(10), v(11), &
                  v(12), v(13), v(14), v(15), grad_ad, v(16), v(17), v(18), v(19), v(20), v(21))
        if (etat_status < 0) call fail(inveos_status_message(etat_status))
    end subroutine

    subroutine fail(message)
        use, intrinsic :: iso_fortran_env, only: error_unit
        character(*), intent(in) :: message
        write (error_unit, '(a)') message
        stop 1
    end subroutine

end program
