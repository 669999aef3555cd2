!> The three hooks of MESA's eos module, with MESA's own argument lists. docs/stellar.md shows how
!> to set them. The store is opened once, before any thread calls a hook.
module inveos_mesa
    use inveos
    implicit none
    private
    public :: inveos_mesa_open, inveos_mesa_close, inveos_eos_frac, inveos_eos_component, inveos_eos_results

    integer, parameter :: dp = c_double

    !> Ours for each of the first entries of MESA's `res`.
    integer, parameter :: entries(16) = [INVEOS_MESA_LNPGAS, INVEOS_MESA_LNE, INVEOS_MESA_LNS, INVEOS_MESA_MU, &
        INVEOS_MESA_LNFREE_E, INVEOS_MESA_ETA, INVEOS_MESA_GRAD_AD, INVEOS_MESA_CHIRHO, INVEOS_MESA_CHIT, &
        INVEOS_MESA_CP, INVEOS_MESA_CV, INVEOS_MESA_DE_DRHO, INVEOS_MESA_DS_DT, INVEOS_MESA_DS_DRHO, &
        INVEOS_MESA_GAMMA1, INVEOS_MESA_GAMMA3]

    type(c_ptr) :: store = c_null_ptr
    logical :: is_ionised
    real(dp) :: offset
    integer, allocatable :: charge(:), mass_number(:)

contains

    !> The two arrays are indexed by chem_id, as chem_isos% Z and chem_isos% Z_plus_N are. The offset
    !> is added to e in erg/g, since MESA takes its logarithm.
    integer(c_int) function inveos_mesa_open(path, charges, mass_numbers, energy_offset, error) result(status)
        character(*), intent(in) :: path
        integer, intent(in) :: charges(:), mass_numbers(:)
        real(dp), optional, intent(in) :: energy_offset
        type(inveos_error), optional, intent(out) :: error
        type(inveos_info) :: info
        call inveos_mesa_close()
        charge = charges
        mass_number = mass_numbers
        offset = 0
        if (present(energy_offset)) offset = energy_offset
        status = inveos_open(path, store, inveos_open_options(units=INVEOS_UNITS_CGS), error)
        if (status >= 0) status = inveos_get_info(store, info)
        if (status >= 0) is_ionised = info%ionised /= 0
    end function

    subroutine inveos_mesa_close()
        call inveos_close(store)
        store = c_null_ptr
    end subroutine

    !> The store's two coordinates of composition, and their slopes in each mass fraction.
    subroutine composition_of(chem_id, xa, at, slopes)
        integer, intent(in) :: chem_id(:)
        real(dp), intent(in) :: xa(:)
        real(dp), intent(out) :: at(2), slopes(:, :)
        real(dp) :: A(size(xa)), Z(size(xa))
        A = mass_number(chem_id)
        Z = charge(chem_id)
        if (is_ionised) then
            at(1) = sum(xa)/sum(xa/A)
            at(2) = sum(xa*Z/A)/sum(xa/A)
            slopes(:, 1) = (A - at(1))/(A*sum(xa/A))
            slopes(:, 2) = (Z - at(2))/(A*sum(xa/A))
        else
            slopes(:, 1) = merge(1, 0, charge(chem_id) == 1)
            slopes(:, 2) = merge(1, 0, charge(chem_id) /= 1 .and. charge(chem_id) /= 2)
            at = matmul(xa, slopes)
        end if
    end subroutine

    !> Leaves the results as they were, and sets ierr to -1, unless the store has a stable state.
    subroutine inveos_eos_results(handle, species, chem_id, net_iso, xa, Rho, logRho, T, logT, &
                                  res, d_dlnd, d_dlnT, d_dxa, ierr)
        integer, intent(in) :: handle, species
        integer, pointer :: chem_id(:), net_iso(:)
        real(dp), intent(in) :: xa(:), Rho, logRho, T, logT
        real(dp), intent(inout) :: res(:), d_dlnd(:), d_dlnT(:), d_dxa(:, :)
        integer, intent(out) :: ierr
        type(inveos_mesa_state) :: state
        real(dp) :: at(2), slopes(species, 2), d_dZ(0:INVEOS_MESA_ROOM - 1)
        integer :: k, status, rows
        ierr = -1
        if (.not. c_associated(store)) return
        call composition_of(chem_id(:species), xa(:species), at, slopes)
        status = inveos_mesa_state_with_dZ(store, Rho, T, at(1), at(2), offset, state, d_dZ)
        if (status < 0 .or. status == INVEOS_UNSTABLE .or. any(is_absent(state%value))) return
        where (is_absent(state%d_dX)) state%d_dX = 0
        where (is_absent(d_dZ)) d_dZ = 0
        res(:size(entries)) = state%value(entries)
        d_dlnd(:size(entries)) = state%d_dlnd(entries)
        d_dlnT(:size(entries)) = state%d_dlnT(entries)
        rows = min(size(entries), size(d_dxa, 1))
        do k = 1, species
            d_dxa(:rows, k) = state%d_dX(entries(:rows))*slopes(k, 1) + d_dZ(entries(:rows))*slopes(k, 2)
        end do
        ierr = 0
    end subroutine

    !> The entries after gamma3, which are of crystals and of MESA's own blend, are 0.
    subroutine inveos_eos_component(handle, species, chem_id, net_iso, xa, Rho, logRho, T, logT, &
                                    res, d_dlnd, d_dlnT, d_dxa, ierr)
        integer, intent(in) :: handle, species
        integer, pointer :: chem_id(:), net_iso(:)
        real(dp), intent(in) :: xa(:), Rho, logRho, T, logT
        real(dp), intent(inout) :: res(:), d_dlnd(:), d_dlnT(:), d_dxa(:, :)
        integer, intent(out) :: ierr
        res = 0
        d_dlnd = 0
        d_dlnT = 0
        d_dxa = 0
        call inveos_eos_results(handle, species, chem_id, net_iso, xa, Rho, logRho, T, logT, &
                                res, d_dlnd, d_dlnT, d_dxa, ierr)
    end subroutine

    !> The share is 1 wherever the store has a stable state, and 0 elsewhere.
    subroutine inveos_eos_frac(handle, species, chem_id, net_iso, xa, Rho, logRho, T, logT, &
                               frac, dfrac_dlogRho, dfrac_dlogT, ierr)
        integer, intent(in) :: handle, species
        integer, pointer :: chem_id(:), net_iso(:)
        real(dp), intent(in) :: xa(:), Rho, logRho, T, logT
        real(dp), intent(out) :: frac, dfrac_dlogRho, dfrac_dlogT
        integer, intent(out) :: ierr
        real(dp) :: res(size(entries), 3), d_dxa(0, species)
        call inveos_eos_component(handle, species, chem_id, net_iso, xa, Rho, logRho, T, logT, &
                                  res(:, 1), res(:, 2), res(:, 3), d_dxa, ierr)
        frac = merge(1, 0, ierr == 0)
        dfrac_dlogRho = 0
        dfrac_dlogT = 0
        ierr = merge(0, -1, c_associated(store))
    end subroutine

    elemental logical function is_absent(x)
        real(dp), intent(in) :: x
        is_absent = .not. abs(x) <= huge(x)
    end function

end module
