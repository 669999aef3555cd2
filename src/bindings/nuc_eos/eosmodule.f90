!> The variables of the stellarcollapse driver's module, which readtable sets.
module eosmodule
    use, intrinsic :: iso_c_binding, only: c_double
    implicit none
    private :: c_double

    integer, parameter :: nvars = 19
    integer :: nrho = 0, ntemp = 0, nye = 0
    real(c_double) :: eos_rhomin = 0, eos_rhomax = 0, eos_tempmin = 0, eos_tempmax = 0, eos_yemin = 0, eos_yemax = 0
    real(c_double) :: energy_shift = 0

    !> The store's values on an even mesh of the table's size and range, for findthis.
    real(c_double), allocatable :: logrho(:), logtemp(:), ye(:), alltables(:, :, :, :)

    !> Hosts read or set these. The driver does not use them.
    real(c_double) :: precision = 1d-9, t_max_hack = 240, e_zeroPoint = 0
    integer :: warn_from = 0
    character(256) :: eos_file = ''

    !> The constants have the original's digits, so that a host's own conversions do not change.
    real(c_double) :: mev_to_erg = 1.60217733d-6, amu_cgs = 1.66053873d-24, amu_mev = 931.49432d0, &
        pi = 3.14159265358979d0, ggrav = 6.672d-8, temp_mev_to_kelvin = 1.1604447522806d10, &
        clight = 2.99792458d10, kb_erg = 1.380658d-16, kb_mev = 8.61738568d-11
end module
