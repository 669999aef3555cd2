!> The calls of the stellarcollapse Fortran driver, over driver.h. A host may pass one variable for
!> several results, so each call reads all its inputs first and never reads a result.
module inveos_driver
    use, intrinsic :: iso_c_binding, only: c_int, c_double, c_char, c_null_char
    use eosmodule, only: energy_shift, nvars
    implicit none

    integer(c_int), parameter :: cgs_mev = 4, short = 1, full = 2
    integer(c_int), parameter :: from_energy = 0, from_temperature = 1, from_entropy = 2, &
        density_from_pressure = 3, from_pressure = 4
    integer, parameter :: i_p = 1, i_e = 2, i_s = 3, i_rho = 20, i_temp = 21, i_ye = 22

    type, bind(c) :: driver_table
        real(c_double) :: low(3), high(3), energy_shift
        integer(c_int) :: count(3)
    end type

    interface
        subroutine inveos_driver_read(units, path, table) bind(c)
            import
            integer(c_int), value :: units
            character(kind=c_char), intent(in) :: path(*)
            type(driver_table), intent(out) :: table
        end subroutine
        integer(c_int) function inveos_driver_point(units, mode, extent, values) bind(c)
            import
            integer(c_int), value :: units, mode, extent
            real(c_double), intent(inout) :: values(*)
        end function
    end interface

contains

    !> Finds the state for a keytemp, and sets those of the first six that it does not give.
    subroutine find_state(keytemp, extent, rho, temp, ye, enr, prs, ent, v, keyerr)
        integer, intent(in) :: keytemp
        integer(c_int), intent(in) :: extent
        real(c_double), intent(in) :: ye
        real(c_double), intent(inout) :: rho, temp, enr, prs, ent
        real(c_double), intent(out) :: v(i_ye)
        integer, intent(out) :: keyerr
        integer(c_int) :: mode
        mode = merge(keytemp, from_temperature, keytemp >= from_energy .and. keytemp <= from_pressure)
        v(i_rho) = rho; v(i_temp) = temp; v(i_ye) = ye
        if (mode == from_energy) v(i_e) = enr
        if (mode == from_entropy) v(i_s) = ent
        if (mode >= density_from_pressure) v(i_p) = prs
        keyerr = inveos_driver_point(cgs_mev, mode, extent, v)
        if (mode == density_from_pressure) rho = v(i_rho)
        if (mode /= density_from_pressure .and. mode /= from_temperature) temp = v(i_temp)
        if (mode < density_from_pressure) prs = v(i_p)
        if (mode /= from_energy .and. mode == keytemp) enr = v(i_e)
        if (mode /= from_entropy .and. mode == keytemp) ent = v(i_s)
    end subroutine

    !> The columns of the driver's table at a point. The first two are logarithms.
    function columns_at(rho, temp, ye) result(columns)
        real(c_double), intent(in) :: rho, temp, ye
        real(c_double) :: columns(nvars), v(i_ye)
        v(i_rho:) = [rho, temp, ye]
        if (inveos_driver_point(cgs_mev, from_temperature, full, v) /= 0) v(i_p) = 0
        columns = v(:nvars)
        columns(i_p) = log10(max(v(i_p), tiny(rho)))
        columns(i_e) = log10(max(v(i_e) + energy_shift, 1.0_c_double))
    end function

    !> An inversion whose density and T are base-10 logarithms. One of them is the guess and the result.
    subroutine invert(mode, log_rho, log_temp, ye, column, target, keyerr)
        integer(c_int), intent(in) :: mode
        real(c_double), intent(inout) :: log_rho, log_temp
        real(c_double), intent(in) :: ye, target
        integer, intent(in) :: column
        integer, intent(out) :: keyerr
        real(c_double) :: v(i_ye)
        v(i_rho:) = [10**log_rho, 10**log_temp, ye]
        v(column) = target
        keyerr = inveos_driver_point(cgs_mev, mode, 0, v)
        if (mode == density_from_pressure) then
            if (v(i_rho) > 0) log_rho = log10(v(i_rho))
        else
            log_temp = log10(v(i_temp))
        end if
    end subroutine

end module

subroutine readtable(path)
    use eosmodule
    use inveos_driver, only: driver_table, inveos_driver_read, cgs_mev, c_null_char, columns_at, c_double
    implicit none
    character(*), intent(in) :: path
    type(driver_table) :: table
    integer :: i, j, k
    call inveos_driver_read(cgs_mev, trim(adjustl(path))//c_null_char, table)
    nrho = table%count(1); ntemp = table%count(2); nye = table%count(3)
    eos_rhomin = table%low(1); eos_tempmin = table%low(2); eos_yemin = table%low(3)
    eos_rhomax = table%high(1); eos_tempmax = table%high(2); eos_yemax = table%high(3)
    energy_shift = table%energy_shift
    logrho = even(log10(eos_rhomin), log10(eos_rhomax), nrho)
    logtemp = even(log10(eos_tempmin), log10(eos_tempmax), ntemp)
    ye = even(eos_yemin, eos_yemax, nye)
    if (allocated(alltables)) deallocate (alltables)
    allocate (alltables(nrho, ntemp, nye, nvars))
    do k = 1, nye
        do j = 1, ntemp
            do i = 1, nrho
                alltables(i, j, k, :) = columns_at(10**logrho(i), 10**logtemp(j), ye(k))
            end do
        end do
    end do
contains
    function even(low, high, count)
        real(c_double), intent(in) :: low, high
        integer, intent(in) :: count
        real(c_double) :: even(count)
        integer :: node
        even = [(low + (high - low)*node/(count - 1), node=0, count - 1)]
    end function
end subroutine

!> Roots are found to rounding, so here and below rfeps has no effect.
subroutine nuc_eos_short(rho, temp, ye, enr, prs, ent, cs2, dedt, dpderho, dpdrhoe, munu, keytemp, keyerr, rfeps)
    use inveos_driver
    implicit none
    real(c_double) :: rho, temp, ye, enr, prs, ent, cs2, dedt, dpderho, dpdrhoe, munu, rfeps, v(i_ye)
    integer :: keytemp, keyerr
    call find_state(keytemp, short, rho, temp, ye, enr, prs, ent, v, keyerr)
    munu = v(4); cs2 = v(5); dedt = v(6); dpdrhoe = v(7); dpderho = v(8)
end subroutine

subroutine nuc_eos_full(rho, temp, ye, enr, prs, ent, cs2, dedt, dpderho, dpdrhoe, xa, xh, xn, xp, abar, zbar, &
                        mu_e, mu_n, mu_p, muhat, keytemp, keyerr, rfeps)
    use inveos_driver
    implicit none
    real(c_double) :: rho, temp, ye, enr, prs, ent, cs2, dedt, dpderho, dpdrhoe, xa, xh, xn, xp, abar, zbar, &
        mu_e, mu_n, mu_p, muhat, rfeps, v(i_ye)
    integer :: keytemp, keyerr
    call find_state(keytemp, full, rho, temp, ye, enr, prs, ent, v, keyerr)
    cs2 = v(5); dedt = v(6); dpdrhoe = v(7); dpderho = v(8)
    muhat = v(9); mu_e = v(10); mu_p = v(11); mu_n = v(12)
    xa = v(13); xh = v(14); xn = v(15); xp = v(16); abar = v(17); zbar = v(18)
end subroutine

!> A column that the driver does not have gives 0.
subroutine nuc_eos_one(rho, temp, ye, value, column)
    use inveos_driver
    implicit none
    real(c_double) :: rho, temp, ye, value, columns(nvars)
    integer :: column
    columns = columns_at(rho, temp, ye)
    value = 0
    if (column >= 1 .and. column <= nvars) value = columns(column)
end subroutine

subroutine findtemp(log_rho, log_temp, ye, log_energy, keyerr, rfeps)
    use inveos_driver
    implicit none
    real(c_double) :: log_rho, log_temp, ye, log_energy, rfeps
    integer :: keyerr
    call invert(from_energy, log_rho, log_temp, ye, i_e, 10**log_energy - energy_shift, keyerr)
end subroutine

subroutine findtemp_entropy(log_rho, log_temp, ye, ent, keyerr, rfeps)
    use inveos_driver
    implicit none
    real(c_double) :: log_rho, log_temp, ye, ent, rfeps
    integer :: keyerr
    call invert(from_entropy, log_rho, log_temp, ye, i_s, ent, keyerr)
end subroutine

subroutine findtemp_press(log_rho, log_temp, ye, log_prs, keyerr, rfeps)
    use inveos_driver
    implicit none
    real(c_double) :: log_rho, log_temp, ye, log_prs, rfeps
    integer :: keyerr
    call invert(from_pressure, log_rho, log_temp, ye, i_p, 10**log_prs, keyerr)
end subroutine

subroutine findrho_press(log_rho, log_temp, ye, log_prs, keyerr, rfeps)
    use inveos_driver
    implicit none
    real(c_double) :: log_rho, log_temp, ye, log_prs, rfeps
    integer :: keyerr
    call invert(density_from_pressure, log_rho, log_temp, ye, i_p, 10**log_prs, keyerr)
end subroutine

!> Trilinear interpolation of any array on the module's mesh, with its slopes in the three arguments.
subroutine findthis(log_rho, log_temp, fraction, value, array, by_log_rho, by_log_temp, by_ye)
    use eosmodule, only: nrho, ntemp, nye, logrho, logtemp, ye
    use inveos_driver, only: c_double
    implicit none
    real(c_double) :: log_rho, log_temp, fraction, value, array(nrho, ntemp, nye), by_log_rho, by_log_temp, by_ye
    real(c_double) :: steps(3), u(3), weights(2, 3), slopes(2, 3), corners(2, 2, 2)
    integer :: cell(3), axis
    steps = [logrho(2) - logrho(1), logtemp(2) - logtemp(1), ye(2) - ye(1)]
    u = ([log_rho, log_temp, fraction] - [logrho(1), logtemp(1), ye(1)])/steps
    cell = int(merge(min(u, real([nrho, ntemp, nye] - 2, c_double)), 0.0_c_double, u > 0))
    corners = array(cell(1) + 1:cell(1) + 2, cell(2) + 1:cell(2) + 2, cell(3) + 1:cell(3) + 2)
    do axis = 1, 3
        weights(:, axis) = [1 + cell(axis) - u(axis), u(axis) - cell(axis)]
        slopes(:, axis) = [-1, 1]/steps(axis)
    end do
    value = contract(weights(:, 1), weights(:, 2), weights(:, 3))
    by_log_rho = contract(slopes(:, 1), weights(:, 2), weights(:, 3))
    by_log_temp = contract(weights(:, 1), slopes(:, 2), weights(:, 3))
    by_ye = contract(weights(:, 1), weights(:, 2), slopes(:, 3))
contains
    real(c_double) function contract(a, b, c)
        real(c_double), intent(in) :: a(2), b(2), c(2)
        contract = dot_product(matmul(a, c(1)*corners(:, :, 1) + c(2)*corners(:, :, 2)), b)
    end function
end subroutine
