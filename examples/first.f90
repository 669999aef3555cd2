! gfortran first.f90 $(pkg-config --cflags --libs inveos-fortran)
program first
    use inveos
    implicit none
    type(c_ptr) :: eos
    type(inveos_error) :: error
    real(c_double) :: T
    integer :: status

    if (inveos_open('eos.h5', eos, error=error) /= INVEOS_OK) then
        print '(a)', inveos_error_message(error)
        stop 1
    end if
    status = inveos_temperature_from_energy(eos, 30d0, 0.01d0, 0.3d0, 0d0, T)
    print '(a, f0.6, 2a)', 'T = ', T, ' MeV, ', inveos_status_name(status)
    call inveos_close(eos)
    if (status < 0) stop 1
end program
