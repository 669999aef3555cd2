!> An equation of state with the argument list of CESAM2k's `etat`, in cgs.
module inveos_cesam
    use inveos, only: c_ptr, c_int, c_double, c_null_ptr, inveos_open, inveos_close, inveos_open_options, &
        inveos_error, inveos_stellar_state, inveos_stellar_state_at, INVEOS_UNITS_CGS
    implicit none
    private
    public :: etat, etat_open, etat_close

    !> The mass fraction of metals, which `etat` has no argument for. Set it whenever it changes.
    real(c_double), public :: etat_z = 0

    !> The status of the last call of `etat`. If it is negative, every result of that call is NaN.
    integer(c_int), public :: etat_status = 0
    !$omp threadprivate(etat_status)

    type(c_ptr) :: store = c_null_ptr

contains

    integer(c_int) function etat_open(path, z, options, error) result(status)
        character(*), intent(in) :: path
        real(c_double), intent(in) :: z
        type(inveos_open_options), optional, intent(in) :: options
        type(inveos_error), optional, intent(out) :: error
        type(inveos_open_options) :: in_cgs
        if (present(options)) in_cgs = options
        in_cgs%units = INVEOS_UNITS_CGS
        call etat_close()
        etat_z = z
        status = inveos_open(path, store, in_cgs, error)
    end function

    subroutine etat_close()
        call inveos_close(store)
        store = c_null_ptr
    end subroutine

    !> xchim(1) is X. Without `deriv`, the derivatives of delta, cp and gradad are 0.
    subroutine etat(p, t, xchim, deriv, ro, drop, drot, drox, u, dup, dut, dux, &
                    delta, deltap, deltat, deltax, cp, dcpp, dcpt, dcpx, &
                    gradad, dgradadp, dgradadt, dgradadx, alfa, beta, gamma1)
        real(c_double), intent(in) :: p, t, xchim(:)
        logical, intent(in) :: deriv
        real(c_double), intent(out) :: ro, drop, drot, drox, u, dup, dut, dux, delta, deltap, deltat, deltax, &
            cp, dcpp, dcpt, dcpx, gradad, dgradadp, dgradadt, dgradadx, alfa, beta, gamma1
        type(inveos_stellar_state) :: s

        etat_status = inveos_stellar_state_at(store, p, t, xchim(1), etat_z, 0.0_c_double, merge(1, 0, deriv), s)
        ro = s%rho; drop = s%drho_dp; drot = s%drho_dT; drox = s%drho_dX
        u = s%e; dup = s%de_dp; dut = s%de_dT; dux = s%de_dX
        delta = s%delta; deltap = s%ddelta_dp; deltat = s%ddelta_dT; deltax = s%ddelta_dX
        cp = s%cp; dcpp = s%dcp_dp; dcpt = s%dcp_dT; dcpx = s%dcp_dX
        gradad = s%grad_ad; dgradadp = s%dgrad_ad_dp; dgradadt = s%dgrad_ad_dT; dgradadx = s%dgrad_ad_dX
        alfa = s%alpha; beta = s%beta; gamma1 = s%gamma1
        if (deriv .or. etat_status < 0) return
        deltap = 0; deltat = 0; deltax = 0; dcpp = 0; dcpt = 0; dcpx = 0
        dgradadp = 0; dgradadt = 0; dgradadx = 0
    end subroutine

end module
