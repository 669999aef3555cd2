! Run on several ranks beside eos.h5, a store of p = (1 + Yq) nb T.
program mpi_fortran_test
    use mpi
    use inveos_mpi
    implicit none
    type(c_ptr) :: store
    type(inveos_error) :: error
    type(inveos_state) :: state
    integer :: window, code

    call MPI_Init(code)
    if (inveos_mpi_open(MPI_COMM_WORLD, 'absent.h5', store, window, error=error) /= INVEOS_IO_ERROR) error stop 1
    if (index(inveos_error_message(error), 'absent.h5') /= 1) error stop 1
    code = inveos_mpi_open(MPI_COMM_WORLD, 'eos.h5', store, window, error=error, columns='all')
    if (code /= INVEOS_OK) print '(a)', inveos_error_message(error)
    if (inveos_state_at(store, 2d0, 1d-3, 0.3d0, state) /= INVEOS_OK) error stop 2
    if (abs(state%p / 2.6d-3 - 1) > 1d-3) error stop 2
    call inveos_mpi_close(store, window)
    if (window /= MPI_WIN_NULL) error stop 2
    call MPI_Finalize(code)
end program
