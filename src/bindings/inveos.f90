!> The C interface of inveos.h, for Fortran 2008. Names, arguments and statuses are the same, but:
!> strings are Fortran's own, options and errors are optional, and arrays know their sizes.
!> A store and a query are type(c_ptr). Names that start with inveos_c_ are the unwrapped calls.
module inveos
    use, intrinsic :: iso_c_binding, only: c_int, c_double, c_size_t, c_intptr_t, c_char, c_ptr, c_funptr, &
        c_null_ptr, c_null_funptr, c_null_char, c_loc, c_sizeof, c_associated, c_f_pointer
    implicit none
    private :: from_c, to_c, take_report, list_paths, place_of

    include 'inveos_constants.inc'
    integer(c_int), parameter :: INVEOS_FIRST_COLUMN = 1000
    integer(c_int), parameter :: INVEOS_SCHEME_AUTO = 0, INVEOS_SCHEME_POTENTIAL = 1, INVEOS_SCHEME_DIRECT = 2
    integer(c_int), parameter :: INVEOS_REPAIR_NOISE = 0, INVEOS_REPAIR_ALL = 1, INVEOS_REPAIR_NONE = 2
    integer(c_int), parameter :: INVEOS_RADIATION_AUTO = 0, INVEOS_RADIATION_ADD = 1, INVEOS_RADIATION_OMIT = 2
    integer(c_int), parameter :: INVEOS_UNITS_NATIVE = 0, INVEOS_UNITS_NUCLEAR = 1, INVEOS_UNITS_CGS = 2, &
        INVEOS_UNITS_GEOMETRIC = 3, INVEOS_UNITS_CGS_MEV = 4
    integer(c_int), parameter :: INVEOS_OUTSIDE_ERROR = 0, INVEOS_OUTSIDE_CLAMP = 1, INVEOS_OUTSIDE_EXTEND = 2
    integer(c_int), parameter :: INVEOS_MESA_LNPGAS = 0, INVEOS_MESA_LNE = 1, INVEOS_MESA_LNS = 2, &
        INVEOS_MESA_GRAD_AD = 3, INVEOS_MESA_CHIRHO = 4, INVEOS_MESA_CHIT = 5, INVEOS_MESA_CP = 6, &
        INVEOS_MESA_CV = 7, INVEOS_MESA_DE_DRHO = 8, INVEOS_MESA_DS_DT = 9, INVEOS_MESA_DS_DRHO = 10, &
        INVEOS_MESA_GAMMA1 = 11, INVEOS_MESA_GAMMA3 = 12, INVEOS_MESA_MU = 13, INVEOS_MESA_LNFREE_E = 14, &
        INVEOS_MESA_ETA = 15, INVEOS_MESA_ROOM = 16
    integer(c_int), parameter :: INVEOS_CORRECTED_ATMOSPHERE = 1, INVEOS_CORRECTED_ENERGY_LOW = 2, &
        INVEOS_CORRECTED_ENERGY_HIGH = 4, INVEOS_CORRECTED_SPEED = 8, INVEOS_CORRECTED_YQ = 16

    !> Read it with inveos_error_message.
    type, bind(c) :: inveos_error
        integer(c_int) :: status = 0
        character(kind=c_char) :: message(2044) = c_null_char
    end type

    !> The calls below set `size` in this and the other types that have one.
    type, bind(c) :: inveos_build_options
        integer(c_size_t) :: size = 0
        integer(c_int) :: scheme = 0, repair = 0, degree = 0, allow_gaps = 0, thermo_only = 0, threads = 0
        type(c_funptr) :: progress = c_null_funptr, note = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        integer(c_int) :: radiation = 0
        real(c_double) :: shear = 0
        type(c_ptr) :: format = c_null_ptr
        real(c_double) :: baryon_mass = 0
        integer(c_int) :: material = 0, sub_table = 0, add_leptons = 0
        type(c_ptr) :: header = c_null_ptr
        real(c_double) :: ion_mass = 0
        integer(c_int) :: ionised = 0, no_coulomb = 0
    end type

    type, bind(c) :: inveos_join_options
        integer(c_size_t) :: size = 0
        real(c_double) :: T_from = 0, T_to = 0, density_from = 0, density_to = 0
        type(c_ptr) :: fitting = c_null_ptr
    end type

    !> Name the columns in the argument of inveos_open.
    type, bind(c) :: inveos_open_options
        integer(c_size_t) :: size = 0
        integer(c_int) :: units = 0, outside = 0
        real(c_double) :: baryon_mass = 0
        type(c_ptr) :: columns = c_null_ptr
        integer(c_int) :: max_iterations = 0, threads = 0
    end type

    type, bind(c) :: inveos_check_options
        integer(c_size_t) :: size = 0
        integer(c_int) :: json = 0, strict = 0
        type(c_ptr) :: reading = c_null_ptr
    end type

    type, bind(c) :: inveos_info
        integer(c_size_t) :: size
        integer(c_int) :: scheme, units
        real(c_double) :: baryon_mass
        integer(c_int) :: temperature_nodes, density_nodes, composition_nodes, certified, column_count, &
            format_version, metal_nodes, stellar
        real(c_double) :: shear, table_energy_per_charge, table_energy_shift, table_mu_zero
        integer(c_int) :: ionised
    end type

    type, bind(c) :: inveos_state
        real(c_double) :: T, density, Yq, p, e, s, h, cv, cs2, gamma1, reserved(6)
    end type

    type, bind(c) :: inveos_stellar_state
        real(c_double) :: rho, drho_dp, drho_dT, drho_dX, e, de_dp, de_dT, de_dX, &
            delta, ddelta_dp, ddelta_dT, ddelta_dX, cp, dcp_dp, dcp_dT, dcp_dX, &
            grad_ad, dgrad_ad_dp, dgrad_ad_dT, dgrad_ad_dX, alpha, beta, gamma1, reserved(9)
    end type

    type, bind(c) :: inveos_mesa_state
        real(c_double), dimension(0:INVEOS_MESA_ROOM - 1) :: value, d_dlnd, d_dlnT, d_dX
    end type

    type, bind(c) :: inveos_range
        real(c_double) :: low = 0, high = 0
        integer(c_int) :: count = 0, linear = 0
    end type

    type, bind(c) :: inveos_function_values
        real(c_double) :: f, p, e, s
    end type

    type, bind(c) :: inveos_function
        integer(c_size_t) :: size = 0
        type(c_funptr) :: evaluate = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        type(inveos_range) :: T, density, Yq
        real(c_double) :: tolerance = 0, baryon_mass = 0
        integer(c_int) :: units = 0
    end type

    type, bind(c) :: inveos_star
        real(c_double) :: mass, radius, deformability, love_number, nb, p, energy_density, unstable, &
            reserved(4)
    end type

    type, bind(c) :: inveos_tov_options
        integer(c_size_t) :: size = 0
        type(c_ptr) :: T = c_null_ptr, Yq = c_null_ptr
        real(c_double) :: from = 0, to = 0
        type(c_funptr) :: note = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
    end type

    type, bind(c) :: inveos_nucleus
        integer(c_int) :: A, Z
        real(c_double) :: density, mass_fraction
    end type

    type, bind(c) :: inveos_conserved
        real(c_double) :: D, S(3), tau, DYq
    end type

    type, bind(c) :: inveos_primitives
        real(c_double) :: rho = 0, v(3) = 0, W = 1, T = 0, e = 0, p = 0, Yq = 0
        integer(c_int) :: corrections = 0, reserved = 0
    end type

    type, bind(c) :: inveos_recovery_options
        integer(c_size_t) :: size = 0
        real(c_double) :: atmosphere_density = 0, strict_density = 0, greatest_W = 0
        integer(c_int) :: densitised = 0
    end type

    !> inveos_input(c_loc(array), 1) for a contiguous array that has the target attribute.
    type, bind(c) :: inveos_input
        type(c_ptr) :: values
        integer(c_intptr_t) :: stride = 1
    end type

    type, bind(c) :: inveos_output
        type(c_ptr) :: values
        integer(c_intptr_t) :: stride = 1
    end type

    ! Calls that Fortran makes just as C does.
    interface
        subroutine inveos_close(store) bind(c)
            import
            type(c_ptr), value :: store
        end subroutine
        type(c_ptr) function inveos_image(store, size) bind(c)
            import
            type(c_ptr), value :: store
            integer(c_size_t), intent(out) :: size
        end function
        integer(c_int) function inveos_axis_range(store, axis, low, high) bind(c)
            import
            type(c_ptr), value :: store
            integer(c_int), value :: axis
            real(c_double), intent(out) :: low, high
        end function
        integer(c_int) function inveos_energy_range(store, density, Yq, low, high) bind(c)
            import
            type(c_ptr), value :: store
            real(c_double), value :: density, Yq
            real(c_double), intent(out) :: low, high
        end function
        real(c_double) function inveos_least_enthalpy(store) bind(c)
            import
            type(c_ptr), value :: store
        end function
        integer(c_int) function inveos_state_at(store, T, density, Yq, state) bind(c)
            import
            type(c_ptr), value :: store
            real(c_double), value :: T, density, Yq
            type(inveos_state), intent(out) :: state
        end function
        integer(c_int) function inveos_temperature_from_energy(store, e, density, Yq, guess, T) bind(c)
            import
            type(c_ptr), value :: store
            real(c_double), value :: e, density, Yq, guess
            real(c_double), intent(out) :: T
        end function
        integer(c_int) function inveos_temperature_from_entropy(store, s, density, Yq, guess, T) bind(c)
            import
            type(c_ptr), value :: store
            real(c_double), value :: s, density, Yq, guess
            real(c_double), intent(out) :: T
        end function
        integer(c_int) function inveos_density_from_pressure(store, p, T, Yq, guess, density) bind(c)
            import
            type(c_ptr), value :: store
            real(c_double), value :: p, T, Yq, guess
            real(c_double), intent(out) :: density
        end function
        integer(c_int) function inveos_stellar_state_at(store, p, T, X, Z, guess, derivatives, state) bind(c)
            import
            type(c_ptr), value :: store
            real(c_double), value :: p, T, X, Z, guess
            integer(c_int), value :: derivatives
            type(inveos_stellar_state), intent(out) :: state
        end function
        real(c_double) function inveos_brunt_vaisala(state, gravity, dlnp_dr, gradient, dX_dlnp) bind(c)
            import
            type(inveos_stellar_state), intent(in) :: state
            real(c_double), value :: gravity, dlnp_dr, gradient, dX_dlnp
        end function
        integer(c_int) function inveos_mesa_state_at(store, rho, T, X, Z, energy_offset, state) bind(c)
            import
            type(c_ptr), value :: store
            real(c_double), value :: rho, T, X, Z, energy_offset
            type(inveos_mesa_state), intent(out) :: state
        end function
        integer(c_int) function inveos_mesa_state_with_dZ(store, rho, T, X, Z, energy_offset, state, d_dZ) &
            bind(c, name='inveos_mesa_state_with_dZ')
            import
            type(c_ptr), value :: store
            real(c_double), value :: rho, T, X, Z, energy_offset
            type(inveos_mesa_state), intent(out) :: state
            real(c_double), intent(out) :: d_dZ(0:INVEOS_MESA_ROOM - 1)
        end function
        subroutine inveos_nse_close(nse) bind(c)
            import
            type(c_ptr), value :: nse
        end subroutine
        integer(c_size_t) function inveos_nse_count(nse) bind(c)
            import
            type(c_ptr), value :: nse
        end function
        subroutine inveos_query_free(query) bind(c)
            import
            type(c_ptr), value :: query
        end subroutine
    end interface

    ! Calls that the procedures below wrap.
    interface
        integer(c_int) function inveos_c_open(path, options, store, error) bind(c, name='inveos_open')
            import
            character(kind=c_char), intent(in) :: path(*)
            type(inveos_open_options), intent(in) :: options
            type(c_ptr), intent(out) :: store
            type(inveos_error), intent(inout) :: error
        end function
        integer(c_int) function inveos_c_open_or_build(path, options, build, store, error) bind(c, name='inveos_open_or_build')
            import
            character(kind=c_char), intent(in) :: path(*)
            type(inveos_open_options), intent(in) :: options
            type(inveos_build_options), intent(in) :: build
            type(c_ptr), intent(out) :: store
            type(inveos_error), intent(inout) :: error
        end function
        integer(c_int) function inveos_c_attach(image, size, options, store, error) bind(c, name='inveos_attach')
            import
            type(c_ptr), value :: image
            integer(c_size_t), value :: size
            type(inveos_open_options), intent(in) :: options
            type(c_ptr), intent(out) :: store
            type(inveos_error), intent(inout) :: error
        end function
        integer(c_int) function inveos_c_build(paths, count, store_path, options, error) bind(c, name='inveos_build')
            import
            type(c_ptr), intent(in) :: paths(*)
            integer(c_size_t), value :: count
            character(kind=c_char), intent(in) :: store_path(*)
            type(inveos_build_options), intent(in) :: options
            type(inveos_error), intent(inout) :: error
        end function
        integer(c_int) function inveos_c_join(first_path, second_path, store_path, options, error) bind(c, name='inveos_join')
            import
            character(kind=c_char), intent(in) :: first_path(*), second_path(*), store_path(*)
            type(inveos_join_options), intent(in) :: options
            type(inveos_error), intent(inout) :: error
        end function
        integer(c_int) function inveos_c_tabulate(given, options, store, error) bind(c, name='inveos_tabulate')
            import
            type(inveos_function), intent(in) :: given
            type(inveos_build_options), intent(in) :: options
            type(c_ptr), intent(out) :: store
            type(inveos_error), intent(inout) :: error
        end function
        integer(c_int) function inveos_c_save(store, path, error) bind(c, name='inveos_save')
            import
            type(c_ptr), value :: store
            character(kind=c_char), intent(in) :: path(*)
            type(inveos_error), intent(inout) :: error
        end function
        integer(c_int) function inveos_c_tov(store, options, count, stars, error) bind(c, name='inveos_tov')
            import
            type(c_ptr), value :: store
            type(inveos_tov_options), intent(in) :: options
            integer(c_size_t), value :: count
            type(inveos_star), intent(out) :: stars(*)
            type(inveos_error), intent(inout) :: error
        end function
        integer(c_int) function inveos_c_nse_open(interaction, masses_path, nse, error) bind(c, name='inveos_nse_open')
            import
            type(c_ptr), value :: interaction, masses_path
            type(c_ptr), intent(out) :: nse
            type(inveos_error), intent(inout) :: error
        end function
        integer(c_int) function inveos_c_nse_nuclei(nse, T, nb, Yq, nuclei, error) bind(c, name='inveos_nse_nuclei')
            import
            type(c_ptr), value :: nse
            real(c_double), value :: T, nb, Yq
            type(inveos_nucleus), intent(out) :: nuclei(*)
            type(inveos_error), intent(inout) :: error
        end function
        integer(c_int) function inveos_c_check(paths, count, options, failures, report, error) bind(c, name='inveos_check')
            import
            type(c_ptr), intent(in) :: paths(*)
            integer(c_size_t), value :: count
            type(inveos_check_options), intent(in) :: options
            integer(c_int), intent(out) :: failures
            type(c_ptr), intent(inout) :: report
            type(inveos_error), intent(inout) :: error
        end function
        integer(c_int) function inveos_c_describe(store, json, report, error) bind(c, name='inveos_describe')
            import
            type(c_ptr), value :: store
            integer(c_int), value :: json
            type(c_ptr), intent(inout) :: report
            type(inveos_error), intent(inout) :: error
        end function
        integer(c_int) function inveos_c_get_info(store, info) bind(c, name='inveos_get_info')
            import
            type(c_ptr), value :: store
            type(inveos_info), intent(inout) :: info
        end function
        integer(c_int) function inveos_c_query_create(store, given, given_count, wanted, wanted_count, query, error) &
            bind(c, name='inveos_query_create')
            import
            type(c_ptr), value :: store
            integer(c_int), intent(in) :: given(*), wanted(*)
            integer(c_size_t), value :: given_count, wanted_count
            type(c_ptr), intent(out) :: query
            type(inveos_error), intent(inout) :: error
        end function
        integer(c_int) function inveos_c_query_point(query, given, guesses, results) bind(c, name='inveos_query_point')
            import
            type(c_ptr), value :: query, guesses
            real(c_double), intent(in) :: given(*)
            real(c_double), intent(out) :: results(*)
        end function
        integer(c_int) function inveos_c_query_batch(query, count, given, guesses, results, statuses) &
            bind(c, name='inveos_query_batch')
            import
            type(c_ptr), value :: query, guesses, statuses
            integer(c_size_t), value :: count
            type(inveos_input), intent(in) :: given(*)
            type(inveos_output), intent(in) :: results(*)
        end function
        integer(c_int) function inveos_c_recover(store, options, conserved, B, metric, guess, primitives) &
            bind(c, name='inveos_recover')
            import
            type(c_ptr), value :: store, B, metric
            type(inveos_recovery_options), intent(in) :: options
            type(inveos_conserved), intent(in) :: conserved
            real(c_double), value :: guess
            type(inveos_primitives), intent(out) :: primitives
        end function
        integer(c_int) function inveos_c_recover_batch(store, options, count, conserved, B, metric, guess, primitives, &
            statuses, corrections) bind(c, name='inveos_recover_batch')
            import
            type(c_ptr), value :: store, B, metric, guess, statuses, corrections
            type(inveos_recovery_options), intent(in) :: options
            integer(c_size_t), value :: count
            type(inveos_input), intent(in) :: conserved(6)
            type(inveos_output), intent(in) :: primitives(9)
        end function
        subroutine inveos_c_conserved_from(primitives, B, metric, conserved) bind(c, name='inveos_conserved_from')
            import
            type(inveos_primitives), intent(in) :: primitives
            type(c_ptr), value :: B, metric
            type(inveos_conserved), intent(out) :: conserved
        end subroutine
        subroutine inveos_c_free(report) bind(c, name='inveos_free')
            import
            type(c_ptr), value :: report
        end subroutine
        type(c_ptr) function inveos_c_version() bind(c, name='inveos_version')
            import
        end function
        type(c_ptr) function inveos_c_status_name(status) bind(c, name='inveos_status_name')
            import
            integer(c_int), value :: status
        end function
        type(c_ptr) function inveos_c_status_message(status) bind(c, name='inveos_status_message')
            import
            integer(c_int), value :: status
        end function
        integer(c_int) function inveos_c_find_quantity(store, name) bind(c, name='inveos_find_quantity')
            import
            type(c_ptr), value :: store
            character(kind=c_char), intent(in) :: name(*)
        end function
        type(c_ptr) function inveos_c_quantity_name(store, quantity) bind(c, name='inveos_quantity_name')
            import
            type(c_ptr), value :: store
            integer(c_int), value :: quantity
        end function
        type(c_ptr) function inveos_c_quantity_unit(store, quantity) bind(c, name='inveos_quantity_unit')
            import
            type(c_ptr), value :: store
            integer(c_int), value :: quantity
        end function
        integer(c_size_t) function inveos_c_strlen(text) bind(c, name='strlen')
            import
            type(c_ptr), value :: text
        end function
    end interface

contains

    pure function to_c(text)
        character(*), intent(in) :: text
        character(kind=c_char, len=len_trim(text) + 1) :: to_c
        to_c = trim(text)//c_null_char
    end function

    !> A null pointer gives an empty string.
    function from_c(pointer) result(text)
        type(c_ptr), intent(in) :: pointer
        character(:), allocatable :: text
        character(kind=c_char), pointer :: characters(:)
        integer :: k
        if (.not. c_associated(pointer)) then
            text = ''
            return
        end if
        call c_f_pointer(pointer, characters, [inveos_c_strlen(pointer)])
        allocate (character(size(characters)) :: text)
        do k = 1, size(characters)
            text(k:k) = characters(k)
        end do
    end function

    subroutine take_report(pointer, report)
        type(c_ptr), intent(in) :: pointer
        character(:), allocatable, intent(out) :: report
        report = from_c(pointer)
        call inveos_c_free(pointer)
    end subroutine

    subroutine list_paths(paths, characters, pointers)
        character(*), intent(in) :: paths(:)
        character(kind=c_char), target, intent(out) :: characters(:, :)
        type(c_ptr), intent(out) :: pointers(:)
        integer :: k
        do k = 1, size(paths)
            characters(:len_trim(paths(k)) + 1, k) = transfer(to_c(paths(k)), characters(:, k))
            pointers(k) = c_loc(characters(1, k))
        end do
    end subroutine

    function inveos_version() result(text)
        character(:), allocatable :: text
        text = from_c(inveos_c_version())
    end function

    function inveos_status_name(status) result(text)
        integer(c_int), intent(in) :: status
        character(:), allocatable :: text
        text = from_c(inveos_c_status_name(status))
    end function

    function inveos_status_message(status) result(text)
        integer(c_int), intent(in) :: status
        character(:), allocatable :: text
        text = from_c(inveos_c_status_message(status))
    end function

    function inveos_error_message(error) result(text)
        type(inveos_error), target, intent(in) :: error
        character(:), allocatable :: text
        text = from_c(c_loc(error%message))
    end function

    integer(c_int) function inveos_find_quantity(store, name)
        type(c_ptr), intent(in) :: store
        character(*), intent(in) :: name
        inveos_find_quantity = inveos_c_find_quantity(store, to_c(name))
    end function

    function inveos_quantity_name(store, quantity) result(text)
        type(c_ptr), intent(in) :: store
        integer(c_int), intent(in) :: quantity
        character(:), allocatable :: text
        text = from_c(inveos_c_quantity_name(store, quantity))
    end function

    function inveos_quantity_unit(store, quantity) result(text)
        type(c_ptr), intent(in) :: store
        integer(c_int), intent(in) :: quantity
        character(:), allocatable :: text
        text = from_c(inveos_c_quantity_unit(store, quantity))
    end function

    integer(c_int) function inveos_build(table_paths, store_path, options, error) result(status)
        character(*), intent(in) :: table_paths(:), store_path
        type(inveos_build_options), optional, intent(in) :: options
        type(inveos_error), optional, intent(out) :: error
        character(kind=c_char), target :: characters(len(table_paths) + 1, size(table_paths))
        type(c_ptr) :: pointers(size(table_paths))
        type(inveos_build_options) :: sized
        type(inveos_error) :: failure
        if (present(options)) sized = options
        sized%size = c_sizeof(sized)
        call list_paths(table_paths, characters, pointers)
        status = inveos_c_build(pointers, size(pointers, kind=c_size_t), to_c(store_path), sized, failure)
        if (present(error)) error = failure
    end function

    integer(c_int) function inveos_join(first_path, second_path, store_path, options, error) result(status)
        character(*), intent(in) :: first_path, second_path, store_path
        type(inveos_join_options), optional, intent(in) :: options
        type(inveos_error), optional, intent(out) :: error
        type(inveos_join_options) :: sized
        type(inveos_error) :: failure
        if (present(options)) sized = options
        sized%size = c_sizeof(sized)
        status = inveos_c_join(to_c(first_path), to_c(second_path), to_c(store_path), sized, failure)
        if (present(error)) error = failure
    end function

    integer(c_int) function inveos_open(path, store, options, error, columns) result(status)
        character(*), intent(in) :: path
        type(c_ptr), intent(out) :: store
        type(inveos_open_options), optional, intent(in) :: options
        type(inveos_error), optional, intent(out) :: error
        character(*), optional, intent(in) :: columns
        character(kind=c_char), allocatable, target :: names(:)
        type(inveos_open_options) :: sized
        type(inveos_error) :: failure
        if (present(options)) sized = options
        sized%size = c_sizeof(sized)
        if (present(columns)) then
            names = transfer(to_c(columns), [c_null_char])
            sized%columns = c_loc(names)
        end if
        status = inveos_c_open(to_c(path), sized, store, failure)
        if (present(error)) error = failure
    end function

    !> All of a table's columns are loaded, unless build%thermo_only is set.
    integer(c_int) function inveos_open_or_build(path, store, options, build, error) result(status)
        character(*), intent(in) :: path
        type(c_ptr), intent(out) :: store
        type(inveos_open_options), optional, intent(in) :: options
        type(inveos_build_options), optional, intent(in) :: build
        type(inveos_error), optional, intent(out) :: error
        type(inveos_open_options) :: sized
        type(inveos_build_options) :: fitting
        type(inveos_error) :: failure
        if (present(options)) sized = options
        if (present(build)) fitting = build
        sized%size = c_sizeof(sized)
        fitting%size = c_sizeof(fitting)
        status = inveos_c_open_or_build(to_c(path), sized, fitting, store, failure)
        if (present(error)) error = failure
    end function

    integer(c_int) function inveos_attach(image, size, store, options, error) result(status)
        type(c_ptr), intent(in) :: image
        integer(c_size_t), intent(in) :: size
        type(c_ptr), intent(out) :: store
        type(inveos_open_options), optional, intent(in) :: options
        type(inveos_error), optional, intent(out) :: error
        type(inveos_open_options) :: sized
        type(inveos_error) :: failure
        if (present(options)) sized = options
        sized%size = c_sizeof(sized)
        status = inveos_c_attach(image, size, sized, store, failure)
        if (present(error)) error = failure
    end function

    integer(c_int) function inveos_tabulate(given, store, options, error) result(status)
        type(inveos_function), intent(in) :: given
        type(c_ptr), intent(out) :: store
        type(inveos_build_options), optional, intent(in) :: options
        type(inveos_error), optional, intent(out) :: error
        type(inveos_function) :: described
        type(inveos_build_options) :: sized
        type(inveos_error) :: failure
        described = given
        described%size = c_sizeof(described)
        if (present(options)) sized = options
        sized%size = c_sizeof(sized)
        status = inveos_c_tabulate(described, sized, store, failure)
        if (present(error)) error = failure
    end function

    integer(c_int) function inveos_save(store, path, error) result(status)
        type(c_ptr), intent(in) :: store
        character(*), intent(in) :: path
        type(inveos_error), optional, intent(out) :: error
        type(inveos_error) :: failure
        status = inveos_c_save(store, to_c(path), failure)
        if (present(error)) error = failure
    end function

    integer(c_int) function inveos_tov(store, stars, options, error) result(status)
        type(c_ptr), intent(in) :: store
        type(inveos_star), intent(out) :: stars(:)
        type(inveos_tov_options), optional, intent(in) :: options
        type(inveos_error), optional, intent(out) :: error
        type(inveos_tov_options) :: sized
        type(inveos_error) :: failure
        if (present(options)) sized = options
        sized%size = c_sizeof(sized)
        status = inveos_c_tov(store, sized, size(stars, kind=c_size_t), stars, failure)
        if (present(error)) error = failure
    end function

    integer(c_int) function inveos_nse_open(nse, interaction, masses_path, error) result(status)
        type(c_ptr), intent(out) :: nse
        character(*), optional, intent(in) :: interaction, masses_path
        type(inveos_error), optional, intent(out) :: error
        character(kind=c_char), allocatable, target :: name(:), path(:)
        type(c_ptr) :: pointers(2)
        type(inveos_error) :: failure
        pointers = c_null_ptr
        if (present(interaction)) then
            name = transfer(to_c(interaction), [c_null_char])
            pointers(1) = c_loc(name)
        end if
        if (present(masses_path)) then
            path = transfer(to_c(masses_path), [c_null_char])
            pointers(2) = c_loc(path)
        end if
        status = inveos_c_nse_open(pointers(1), pointers(2), nse, failure)
        if (present(error)) error = failure
    end function

    integer(c_int) function inveos_nse_nuclei(nse, T, nb, Yq, nuclei, error) result(status)
        type(c_ptr), intent(in) :: nse
        real(c_double), intent(in) :: T, nb, Yq
        type(inveos_nucleus), allocatable, intent(out) :: nuclei(:)
        type(inveos_error), optional, intent(out) :: error
        type(inveos_error) :: failure
        allocate (nuclei(inveos_nse_count(nse)))
        status = inveos_c_nse_nuclei(nse, T, nb, Yq, nuclei, failure)
        if (present(error)) error = failure
    end function

    integer(c_int) function inveos_get_info(store, info) result(status)
        type(c_ptr), intent(in) :: store
        type(inveos_info), intent(out) :: info
        info%size = c_sizeof(info)
        status = inveos_c_get_info(store, info)
    end function

    integer(c_int) function inveos_describe(store, json, report, error) result(status)
        type(c_ptr), intent(in) :: store
        integer(c_int), intent(in) :: json
        character(:), allocatable, intent(out) :: report
        type(inveos_error), optional, intent(out) :: error
        type(inveos_error) :: failure
        type(c_ptr) :: pointer
        pointer = c_null_ptr
        status = inveos_c_describe(store, json, pointer, failure)
        call take_report(pointer, report)
        if (present(error)) error = failure
    end function

    integer(c_int) function inveos_check(paths, failures, report, options, error) result(status)
        character(*), intent(in) :: paths(:)
        integer(c_int), intent(out) :: failures
        character(:), allocatable, intent(out) :: report
        type(inveos_check_options), optional, intent(in) :: options
        type(inveos_error), optional, intent(out) :: error
        character(kind=c_char), target :: characters(len(paths) + 1, size(paths))
        type(c_ptr) :: pointers(size(paths)), pointer
        type(inveos_check_options) :: sized
        type(inveos_error) :: failure
        if (present(options)) sized = options
        sized%size = c_sizeof(sized)
        pointer = c_null_ptr
        call list_paths(paths, characters, pointers)
        status = inveos_c_check(pointers, size(pointers, kind=c_size_t), sized, failures, pointer, failure)
        call take_report(pointer, report)
        if (present(error)) error = failure
    end function

    integer(c_int) function inveos_query_create(store, given, wanted, query, error) result(status)
        type(c_ptr), intent(in) :: store
        integer(c_int), intent(in) :: given(:), wanted(:)
        type(c_ptr), intent(out) :: query
        type(inveos_error), optional, intent(out) :: error
        type(inveos_error) :: failure
        status = inveos_c_query_create(store, given, size(given, kind=c_size_t), wanted, size(wanted, kind=c_size_t), &
            query, failure)
        if (present(error)) error = failure
    end function

    integer(c_int) function inveos_query_point(query, given, results, guesses) result(status)
        type(c_ptr), intent(in) :: query
        real(c_double), intent(in) :: given(*)
        real(c_double), intent(out) :: results(*)
        real(c_double), optional, target, intent(in) :: guesses(*)
        type(c_ptr) :: starts
        starts = c_null_ptr
        if (present(guesses)) starts = c_loc(guesses)
        status = inveos_c_query_point(query, given, starts, results)
    end function

    integer(c_int) function inveos_query_batch(query, count, given, results, guesses, statuses) result(status)
        type(c_ptr), intent(in) :: query
        integer, intent(in) :: count
        type(inveos_input), intent(in) :: given(*)
        type(inveos_output), intent(in) :: results(*)
        type(inveos_input), optional, target, intent(in) :: guesses(*)
        integer(c_int), optional, target, intent(out) :: statuses(*)
        type(c_ptr) :: starts, outcomes
        starts = c_null_ptr
        outcomes = c_null_ptr
        if (present(guesses)) starts = c_loc(guesses)
        if (present(statuses)) outcomes = c_loc(statuses)
        status = inveos_c_query_batch(query, int(max(count, 0), c_size_t), given, starts, results, outcomes)
    end function

    type(c_ptr) function place_of(values)
        real(c_double), optional, target, intent(in) :: values(*)
        place_of = c_null_ptr
        if (present(values)) place_of = c_loc(values)
    end function

    integer(c_int) function inveos_recover(store, conserved, primitives, B, metric, guess, options) result(status)
        type(c_ptr), intent(in) :: store
        type(inveos_conserved), intent(in) :: conserved
        type(inveos_primitives), intent(out) :: primitives
        real(c_double), optional, target, intent(in) :: B(3), metric(6), guess
        type(inveos_recovery_options), optional, intent(in) :: options
        type(inveos_recovery_options) :: sized
        real(c_double) :: start
        start = 0
        if (present(guess)) start = guess
        if (present(options)) sized = options
        sized%size = c_sizeof(sized)
        status = inveos_c_recover(store, sized, conserved, place_of(B), place_of(metric), start, primitives)
    end function

    integer(c_int) function inveos_recover_batch(store, count, conserved, primitives, B, metric, guess, statuses, &
                                                 corrections, options) result(status)
        type(c_ptr), intent(in) :: store
        integer, intent(in) :: count
        type(inveos_input), intent(in) :: conserved(6)
        type(inveos_output), intent(in) :: primitives(9)
        type(inveos_input), optional, target, intent(in) :: B(3), metric(6), guess
        integer(c_int), optional, target, intent(out) :: statuses(*), corrections(*)
        type(inveos_recovery_options), optional, intent(in) :: options
        type(inveos_recovery_options) :: sized
        type(c_ptr) :: at(5)
        at = c_null_ptr
        if (present(B)) at(1) = c_loc(B)
        if (present(metric)) at(2) = c_loc(metric)
        if (present(guess)) at(3) = c_loc(guess)
        if (present(statuses)) at(4) = c_loc(statuses)
        if (present(corrections)) at(5) = c_loc(corrections)
        if (present(options)) sized = options
        sized%size = c_sizeof(sized)
        status = inveos_c_recover_batch(store, sized, int(max(count, 0), c_size_t), conserved, at(1), at(2), at(3), &
            primitives, at(4), at(5))
    end function

    subroutine inveos_conserved_from(primitives, conserved, B, metric)
        type(inveos_primitives), intent(in) :: primitives
        type(inveos_conserved), intent(out) :: conserved
        real(c_double), optional, target, intent(in) :: B(3), metric(6)
        call inveos_c_conserved_from(primitives, place_of(B), place_of(metric), conserved)
    end subroutine

end module
