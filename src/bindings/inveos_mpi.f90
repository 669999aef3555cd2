!> The calls of inveos_mpi.h, in the manner of the module inveos. The communicator and the window are
!> integer handles: with mpi_f08, pass their MPI_VAL.
module inveos_mpi
    use inveos
    implicit none

    interface
        integer(c_int) function inveos_c_mpi_open(communicator, path, options, store, window, error) &
            bind(c, name='inveos_mpi_open_fortran')
            import
            integer(c_int), value :: communicator
            character(kind=c_char), intent(in) :: path(*)
            type(inveos_open_options), intent(in) :: options
            type(c_ptr), intent(out) :: store
            integer(c_int), intent(out) :: window
            type(inveos_error), intent(inout) :: error
        end function
        subroutine inveos_mpi_close(store, window) bind(c, name='inveos_mpi_close_fortran')
            import
            type(c_ptr), value :: store
            integer(c_int), intent(inout) :: window
        end subroutine
    end interface

contains

    integer(c_int) function inveos_mpi_open(communicator, path, store, window, options, error, columns) result(status)
        integer(c_int), intent(in) :: communicator
        character(*), intent(in) :: path
        type(c_ptr), intent(out) :: store
        integer(c_int), intent(out) :: window
        type(inveos_open_options), optional, intent(in) :: options
        type(inveos_error), optional, intent(out) :: error
        character(*), optional, intent(in) :: columns
        character(kind=c_char), allocatable, target :: names(:)
        type(inveos_open_options) :: sized
        type(inveos_error) :: failure
        if (present(options)) sized = options
        sized%size = c_sizeof(sized)
        if (present(columns)) then
            names = transfer(trim(columns)//c_null_char, [c_null_char])
            sized%columns = c_loc(names)
        end if
        status = inveos_c_mpi_open(communicator, trim(path)//c_null_char, sized, store, window, failure)
        if (present(error)) error = failure
    end function

end module
