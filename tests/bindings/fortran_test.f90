!> Matter with e = 1000 nb^2 MeV, as a function to tabulate.
module polytrope
    use inveos
    implicit none
contains
    integer(c_int) function free_energy(context, T, nb, Yq, values) bind(c)
        type(c_ptr), value :: context
        real(c_double), value :: T, nb, Yq
        type(inveos_function_values), intent(inout) :: values
        values%f = 1000*nb**2
        free_energy = merge(1, 0, c_associated(context) .or. T + Yq > 0)
    end function
end module

!> Calls all of the Fortran interface on a gas with p = rho R T (1 + X), whose answers are known.
program fortran_test
    use, intrinsic :: iso_c_binding, only: c_funloc
    use polytrope
    use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
    use inveos
    use inveos_cesam
    use inveos_mesa
    implicit none
    integer, parameter :: dp = c_double
    real(dp), parameter :: gas_constant = 8e7_dp, T = 3e4_dp, rho = 2e-3_dp, x = 0.6_dp
    real(dp), parameter :: R = gas_constant*(1 + x), p = rho*R*T
    type(c_ptr) :: store
    integer :: failures = 0

    call write_table()
    call test_files()
    call test_plain_calls()
    call test_queries()
    call inveos_close(store)
    call test_etat()
    call test_mesa_hooks()
    call test_stars()
    call test_recovery()
    call test_nuclei()
    if (failures > 0) stop 1

contains

    subroutine expect(condition, what)
        logical, intent(in) :: condition
        character(*), intent(in) :: what
        if (condition) return
        print '(2a)', 'failed: ', what
        failures = failures + 1
    end subroutine

    logical function near(got, want)
        real(dp), intent(in) :: got(:), want(:)
        near = all(abs(got - want) <= 1e-6_dp*abs(want))
    end function

    subroutine write_table()
        real(dp) :: t_node, rho_node, r_node
        integer :: unit, i, j, k
        open (newunit=unit, file='gas.txt')
        write (unit, *) 'T rho X P U S mu lnfree_e'
        do concurrent(i=0:39, j=0:9, k=0:20)
            t_node = 1e4_dp*1.05_dp**i
            rho_node = 1e-3_dp*1.2_dp**j
            r_node = gas_constant*(1 + k/20.0_dp)
            write (unit, '(8es24.15)') t_node, rho_node, k/20.0_dp, rho_node*r_node*t_node, 1.5_dp*r_node*t_node, &
                r_node*log(t_node**1.5_dp/rho_node), 0.7_dp, -0.2_dp
        end do
        close (unit)
    end subroutine

    subroutine test_files()
        type(inveos_build_options) :: options
        type(inveos_error) :: error
        type(inveos_info) :: info
        type(c_ptr) :: image, attached
        character(:), allocatable :: report
        integer(c_size_t) :: bytes
        integer(c_int) :: found
        options%scheme = INVEOS_SCHEME_DIRECT
        options%radiation = INVEOS_RADIATION_OMIT
        call expect(inveos_build(['gas.txt  '], 'gas.h5', options) == INVEOS_OK, 'build')
        call expect(inveos_open('none.h5', store, error=error) == INVEOS_IO_ERROR, 'open a missing file')
        call expect(index(inveos_error_message(error), 'none.h5: cannot open') == 1, 'its message')
        call expect(inveos_open('gas.h5', store, columns='Y_n') == INVEOS_BAD_ARGUMENT, 'open a missing column')
        call expect(inveos_open('gas.h5', store) == INVEOS_OK, 'open')
        call expect(inveos_get_info(store, info) == INVEOS_OK, 'info')
        call expect(info%scheme == INVEOS_SCHEME_DIRECT .and. info%composition_nodes == 21 .and. info%stellar == 1, 'its fields')
        call expect(inveos_describe(store, 0, report) == INVEOS_OK, 'describe')
        call expect(index(report, 'radiation: absent') > 0, 'the description')
        call expect(inveos_check(['gas.txt'], found, report) == INVEOS_OK, 'check')
        call expect(found == 0 .and. index(report, 'potentiality') > 0, 'its report')
        image = inveos_image(store, bytes)
        call expect(inveos_attach(image, bytes, attached, inveos_open_options(units=INVEOS_UNITS_NUCLEAR)) == INVEOS_OK, 'attach')
        call expect(inveos_quantity_unit(attached, INVEOS_T) == 'MeV', 'its units')
        call inveos_close(attached)
        call expect(inveos_find_quantity(store, 'grad_ad') == INVEOS_GRAD_AD, 'find a quantity')
        call expect(inveos_quantity_name(store, INVEOS_CS2) == 'cs2', 'names')
        call expect(len(inveos_version()) >= 5, 'version')
        call expect(inveos_status_name(INVEOS_CLAMPED) == 'clamped', 'status names')
        call expect(len(inveos_status_message(0)) > 0, 'status messages')
    end subroutine

    subroutine test_plain_calls()
        type(inveos_state) :: state
        type(inveos_stellar_state) :: stellar
        type(inveos_mesa_state) :: mesa
        real(dp) :: v(7)
        integer(c_int) :: statuses(8)
        statuses(1) = inveos_state_at(store, T, rho, x, state)
        statuses(2) = inveos_temperature_from_energy(store, 1.5_dp*R*T, rho, x, 0.0_dp, v(1))
        statuses(3) = inveos_temperature_from_entropy(store, R*log(T**1.5_dp/rho), rho, x, 0.0_dp, v(2))
        statuses(4) = inveos_density_from_pressure(store, p, T, x, 0.0_dp, v(3))
        statuses(5) = inveos_axis_range(store, INVEOS_T, v(4), v(5))
        statuses(6) = inveos_energy_range(store, rho, x, v(6), v(7))
        statuses(7) = inveos_stellar_state_at(store, p, T, x, 0.0_dp, 0.0_dp, 1, stellar)
        statuses(8) = inveos_mesa_state_at(store, rho, T, x, 0.0_dp, 0.0_dp, mesa)
        call expect(all(statuses == INVEOS_OK), 'statuses of the plain calls')
        call expect(near([state%p, state%gamma1, v(1:4), v(6)], [p, 5/3.0_dp, T, T, rho, 1e4_dp, 1.5e4_dp*R]), 'their values')
        call expect(near([inveos_least_enthalpy(store)], [2.5e4_dp*gas_constant]), 'least enthalpy')
        call expect(near([inveos_brunt_vaisala(stellar, 2.0_dp, -3.0_dp, 0.3_dp, 0.0_dp)], [0.6_dp]), 'N^2')
        call expect(near([mesa%value(INVEOS_MESA_LNPGAS), mesa%d_dlnT(INVEOS_MESA_LNE), mesa%value(INVEOS_MESA_GAMMA3)], &
                         [log(p), 1.0_dp, 5/3.0_dp]), 'MESA''s entries')
    end subroutine

    subroutine test_queries()
        real(dp), target :: energies(3), density, composition, temperatures(3), pressures(3)
        real(dp) :: results(2)
        integer(c_int) :: statuses(3)
        type(c_ptr) :: query
        energies = 1.5_dp*R*[T, 2*T, 1.0_dp]
        density = rho
        composition = x
        temperatures = 1e4_dp
        call expect(inveos_query_create(store, [INVEOS_E, INVEOS_RHO, INVEOS_X], [INVEOS_T, INVEOS_P], query) == INVEOS_OK, 'plan')
        call expect(inveos_query_point(query, [energies(1), rho, x], results, guesses=[5e4_dp]) == INVEOS_OK, 'a point')
        call expect(near(results, [T, p]), 'its results')
        call expect(inveos_query_batch(query, 3, &
            [inveos_input(c_loc(energies)), inveos_input(c_loc(density), 0), inveos_input(c_loc(composition), 0)], &
            [inveos_output(c_loc(temperatures)), inveos_output(c_loc(pressures))], &
            guesses=[inveos_input(c_loc(temperatures))], statuses=statuses) == INVEOS_UNREACHABLE, 'a batch')
        call expect(near(pressures(1:2), [p, 2*p]) .and. all(statuses == [0, 0, INVEOS_UNREACHABLE]), 'its results')
        call inveos_query_free(query)
    end subroutine

    subroutine call_etat(pressure, v)
        real(dp), intent(in) :: pressure
        real(dp), intent(out) :: v(23)
        call etat(pressure, T, [x, 0.3_dp], .true., v(1), v(2), v(3), v(4), v(5), v(6), v(7), v(8), v(9), v(10), v(11), &
                  v(12), v(13), v(14), v(15), v(16), v(17), v(18), v(19), v(20), v(21), v(22), v(23))
    end subroutine

    subroutine test_etat()
        real(dp) :: v(23)
        call expect(etat_open('gas.h5', 0.02_dp) == INVEOS_OK, 'etat_open')
        call call_etat(p, v)
        call expect(near(v([1, 2, 3, 4, 5, 7, 8, 9, 13, 16, 17, 21, 22, 23]), &
                         [rho, rho/p, -rho/T, -rho/(1 + x), 1.5_dp*R*T, 1.5_dp*R, 1.5_dp*gas_constant*T, 1.0_dp, 2.5_dp*R, &
                          2.5_dp*gas_constant, 0.4_dp, 1.0_dp, 1.0_dp, 5/3.0_dp]), 'etat')
        call call_etat(1e3_dp*p, v)
        call expect(etat_status == INVEOS_UNREACHABLE .and. all(ieee_is_nan(v)), 'etat outside the table')
        call etat_close()
    end subroutine

    !> The isotopes are helium, hydrogen and carbon, and the net has them in another order.
    subroutine test_mesa_hooks()
        integer, target :: ids(3) = [2, 1, 3]
        integer, pointer :: chem_id(:)
        real(dp) :: res(26, 3), d_dxa(26, 3), frac(3)
        real(dp), parameter :: xa(3) = [x, 1 - x, 0.0_dp]
        integer :: ierr
        chem_id => ids
        call expect(inveos_mesa_open('gas.h5', [2, 1, 6], [4, 1, 12]) == INVEOS_OK, 'inveos_mesa_open')
        call inveos_eos_frac(0, 3, chem_id, chem_id, xa, rho, log10(rho), T, log10(T), frac(1), frac(2), frac(3), ierr)
        call expect(ierr == 0 .and. near(frac(1:1), [1.0_dp]), 'the share')
        call inveos_eos_component(0, 3, chem_id, chem_id, xa, rho, log10(rho), T, log10(T), &
                                  res(:, 1), res(:, 2), res(:, 3), d_dxa, ierr)
        call expect(ierr == 0 .and. near([res([1, 4, 5, 7, 11, 15], 1), res(1, 2), res(2, 3), d_dxa(1, 1), 1 + d_dxa(1, 2)], &
                    [log(p), 0.7_dp, -0.2_dp, 0.4_dp, 1.5_dp*R, 5/3.0_dp, 1.0_dp, 1.0_dp, 1/(1 + x), 1.0_dp]), 'MESA''s order')
        call inveos_eos_frac(0, 3, chem_id, chem_id, xa, rho, log10(rho), 1.0_dp, 0.0_dp, frac(1), frac(2), frac(3), ierr)
        call expect(ierr == 0 .and. frac(1) < 0.5_dp, 'no share outside the store')
        call inveos_mesa_close()
    end subroutine

    subroutine test_stars()
        type(inveos_function) :: matter
        type(inveos_star) :: stars(2)
        matter = inveos_function(evaluate=c_funloc(free_energy), density=inveos_range(1e-6_dp, 1.0_dp, 60), &
                                 units=INVEOS_UNITS_NUCLEAR)
        call expect(inveos_tabulate(matter, store) == INVEOS_OK, 'tabulate')
        call expect(inveos_save(store, 'cold.h5') == INVEOS_OK, 'save')
        call inveos_close(store)
        call expect(inveos_open('cold.h5', store) == INVEOS_OK, 'open what was saved')
        call expect(inveos_tov(store, stars, inveos_tov_options(from=0.2_dp, to=0.4_dp)) == INVEOS_OK, 'tov')
        call expect(near(stars%p, [16.0_dp, 128.0_dp]) .and. stars(2)%mass > stars(1)%mass, 'its stars')
        call inveos_close(store)
    end subroutine

    subroutine test_recovery()
        real(dp), parameter :: c2 = 8.987551787368176e20_dp, density = rho*1.61887093132742e-18_dp, speed = 1e-3_dp
        real(dp), parameter :: metric(6) = [4, 0, 0, 1, 0, 1]
        type(inveos_conserved), target :: u
        type(inveos_primitives) :: found
        real(dp), target, volatile :: temperature
        type(inveos_output) :: results(9)
        integer :: k
        call expect(inveos_open_or_build('gas.txt', store, inveos_open_options(units=INVEOS_UNITS_GEOMETRIC), &
                                         inveos_build_options(radiation=INVEOS_RADIATION_OMIT)) == INVEOS_OK, 'open a table')
        call inveos_conserved_from(inveos_primitives(density, [speed/2, 0.0_dp, 0.0_dp], e=1.5_dp*R*T/c2, p=density*R*T/c2, &
                                                     Yq=x), u, metric=metric)
        call expect(near([u%D], [density/sqrt(1 - speed**2)]), 'conserved variables')
        call expect(inveos_recover(store, u, found, metric=metric) == INVEOS_OK, 'recover')
        call expect(near([found%T, found%v(1)], [T/1.160451812e10_dp, speed/2]), 'the primitives')
        results = inveos_output(c_null_ptr)
        results(6) = inveos_output(c_loc(temperature))
        u%S = u%S/2
        temperature = 0
        call expect(inveos_recover_batch(store, 1, [inveos_input(c_loc(u%D)), (inveos_input(c_loc(u%S(k))), k=1, 3), &
                                         inveos_input(c_loc(u%tau)), inveos_input(c_loc(u%DYq))], results) == INVEOS_OK, 'a batch')
        call expect(near([temperature], [found%T]), 'its temperature')
        call inveos_close(store)
    end subroutine

    subroutine test_nuclei()
        type(c_ptr) :: nse
        type(inveos_nucleus), allocatable :: nuclei(:)
        call expect(inveos_nse_open(nse, 'TM9') == INVEOS_BAD_ARGUMENT, 'an unknown interaction')
        call expect(inveos_nse_open(nse, 'TMA') == INVEOS_OK, 'open the model')
        call expect(inveos_nse_nuclei(nse, 1.0_dp, 1e-5_dp, 0.4_dp, nuclei) == INVEOS_OK, 'nuclei')
        call expect(near([sum(nuclei%mass_fraction), sum(nuclei%Z*nuclei%density)], [1.0_dp, 4e-6_dp]), 'their sums')
        call inveos_nse_close(nse)
    end subroutine

end program
