// c++ first.cpp $(pkg-config --cflags --libs inveos)
#include <cstdio>
#include <inveos.h>
#include <memory>

int main()
{
    inveos_open_options options = INVEOS_INIT(inveos_open_options);
    options.units = INVEOS_UNITS_NUCLEAR;
    inveos_store *opened;
    inveos_error error;
    if (inveos_open("eos.h5", &options, &opened, &error) != INVEOS_OK)
        return std::fprintf(stderr, "%s\n", error.message), 1;
    const std::unique_ptr<inveos_store, void (*)(inveos_store *)> eos(opened, inveos_close);
    double T;
    const inveos_status status = inveos_temperature_from_energy(eos.get(), 30, 0.01, 0.3, 0, &T);
    std::printf("T = %.6f MeV, %s\n", T, inveos_status_name(status));
    return status < 0;
}
