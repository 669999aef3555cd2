/* cc first.c $(pkg-config --cflags --libs inveos) */
#include <inveos.h>
#include <stdio.h>

int main(void)
{
    inveos_store *eos;
    inveos_error error;
    double T;
    if (inveos_open("eos.h5", NULL, &eos, &error) != INVEOS_OK)
        return fprintf(stderr, "%s\n", error.message), 1;
    const inveos_status status = inveos_temperature_from_energy(eos, 30, 0.01, 0.3, 0, &T);
    printf("T = %.6f MeV, %s\n", T, inveos_status_name(status));
    inveos_close(eos);
    return status < 0;
}
