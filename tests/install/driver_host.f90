!> The point of examples/first.f90, through the stellarcollapse driver's calls.
program driver_host
    use eosmodule
    implicit none
    double precision :: rho, temp, enr, prs, ent, other
    integer :: keyerr
    call readtable('eos.h5')
    rho = eos_rhomax/10
    enr = 30*1.602176634d-6*1d37/rho
    temp = 1
    call nuc_eos_short(rho, temp, 0.3d0, enr, prs, ent, other, other, other, other, other, 0, keyerr, precision)
    if (keyerr == 0) print '(a, f0.6, a)', 'T = ', temp, ' MeV, ok'
end program
