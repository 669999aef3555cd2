!> Calls the stellarcollapse driver's routines on the file `gas`, which drivers.c writes: 1 + Ye
!> ideal particles for each atomic mass unit, bound by 8 MeV.
program nuc_eos_test
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite, ieee_value, ieee_quiet_nan
    use eosmodule
    implicit none
    integer, parameter :: dp = kind(1d0)
    real(dp), parameter :: per_mev = 8.987551787368176e20_dp/931.49410242_dp, T0 = 2.3_dp, rho0 = 3e10_dp, y = 0.27_dp
    real(dp), parameter :: work = (1 + y)*T0*per_mev, e0 = 1.5_dp*work - 8*per_mev, p0 = rho0*work
    real(dp), parameter :: level = log(rho0/1.66053906660e15_dp) - 1.5_dp*log(T0) - 8, s0 = (1 + y)*(1.5_dp - level)
    real(dp) :: rho, T, e, p, s, r(14), x, slopes(3)
    integer :: keytemp, keyerr, failures = 0

    call readtable(' gas ')
    call expect([eos_rhomin, eos_tempmax, eos_yemin, energy_shift, 1.0_dp*nrho], [1e9_dp, 10.0_dp, 0.1_dp, 9*per_mev, 41.0_dp])
    do keytemp = 0, 4
        rho = merge(rho0*7, rho0, keytemp == 3); T = merge(T0, 0.7_dp, mod(keytemp, 2) == 1)
        e = merge(e0, 0.0_dp, keytemp == 0); s = merge(s0, 0.0_dp, keytemp == 2); p = merge(p0, 0.0_dp, keytemp > 2)
        call nuc_eos_short(rho, T, y, e, p, s, r(1), r(2), r(3), r(4), r(5), keytemp, keyerr, precision)
        call expect([rho, T, e, p, s, r(:5), 1.0_dp + keyerr], &
                    [rho0, T0, e0, p0, s0, 5*work/3, 1.5_dp*work/T0, rho0/1.5_dp, work, T0*level + 0.51099895_dp, 1.0_dp])
    end do
    call nuc_eos_full(rho, T, y, e, x, x, x, x, x, x, r(1), r(2), r(3), r(4), r(5), r(6), r(7), r(8), r(9), r(10), 1, keyerr, x)
    x = T0*(level + 1 + y) - 8 - (938 - 931.49410242_dp)
    call expect(r(:10) + 1, 1 + [0.0_dp, 0.0_dp, 1 - y, y, 1.0_dp, 1.0_dp, T0*level + 2.51099895_dp, x, x - 2, 2.0_dp])

    r(:4) = [0.0_dp, 0.0_dp, 0.0_dp, 9.0_dp]
    call findtemp(log10(rho0), r(1), y, log10(e0 + energy_shift), keyerr, precision)
    call findtemp_entropy(log10(rho0), r(2), y, s0, keyerr, precision)
    call findtemp_press(log10(rho0), r(3), y, log10(p0), keyerr, precision)
    call findrho_press(r(4), log10(T0), y, log10(p0), keyerr, precision)
    call nuc_eos_one(rho0, T0, y, r(5), 19)
    call findthis(log10(rho0), log10(T0), 0.3_dp, r(6), alltables(:, :, :, 1), slopes(1), slopes(2), slopes(3))
    call expect([10**r(:4), r(5), 10**r(6), slopes(:2)], [T0, T0, T0, rho0, 5.0_dp/3, p0*1.3_dp/(1 + y), 1.0_dp, 1.0_dp])

    call beyond(1e3_dp, y, e0, 0)
    call beyond(1e13_dp, 0.9_dp, 1e21_dp, 0)
    call beyond(rho0, y, -1e21_dp, 667)
    call beyond(-1.0_dp, y, e0, 667)
    call beyond(rho0, y, ieee_value(x, ieee_quiet_nan), 667)
    if (failures > 0) stop 1

contains

    subroutine expect(got, want)
        real(dp), intent(in) :: got(:), want(:)
        if (all(abs(got - want) <= 1e-5_dp*abs(want))) return
        print *, 'got', got, 'and not', want
        failures = failures + 1
    end subroutine

    subroutine beyond(density, fraction, energy, code)
        real(dp), intent(in) :: density, fraction, energy
        integer, intent(in) :: code
        rho = density; e = energy
        T = ieee_value(x, ieee_quiet_nan); r = T
        call nuc_eos_short(rho, T, fraction, e, r(1), r(2), r(3), r(4), r(5), r(6), r(7), 0, keyerr, precision)
        if (keyerr == code .and. all(ieee_is_finite(r(:7))) .and. T > 0 .and. r(3) > 0) return
        print *, 'beyond the table:', density, fraction, energy, keyerr, T, r(:7)
        failures = failures + 1
    end subroutine

end program
