/* A static star in general relativity, and its tidal response. */
#ifndef STARS_STAR_H
#define STARS_STAR_H

/* In km^-2, with G = c = 1. `h` is the integral of dp / (e + p) from the surface, and rises. */
struct layer {
    double h, p, e;
};

/* Linear between its layers, so two close ones make a jump in density. */
struct barotrope {
    const struct layer *layers;
    int count;
};

/* Mass and radius are in km. */
struct star {
    double mass, radius, love_number, deformability;
};

struct star star_of(const struct barotrope *matter, double central_h);

#endif
