#include "lagrange.h"

#include <math.h>

struct face {
    double u, p;
};

/* Beyond a wall is the mirror image of the cell inside it. */
static struct face face_of(const struct fluid *f, int face)
{
    const int l = face > 0 ? face - 1 : 0, r = face < f->cells ? face : face - 1;
    const double u_l = face > 0 ? f->u[l] : -f->u[l], u_r = face < f->cells ? f->u[r] : -f->u[r];
    const double z_l = f->rho[l] * sqrt(f->cs2[l]), z_r = f->rho[r] * sqrt(f->cs2[r]);
    return (struct face){(z_l * u_l + z_r * u_r + f->p[l] - f->p[r]) / (z_l + z_r),
                         (z_r * f->p[l] + z_l * f->p[r] + z_l * z_r * (u_l - u_r)) / (z_l + z_r)};
}

static void step(struct fluid *f, double dt)
{
    struct face left = face_of(f, 0);
    for (int k = 0; k < f->cells; k++) {
        const struct face right = face_of(f, k + 1);
        const double u = f->u[k] + dt * (left.p - right.p) / f->mass[k];
        f->e[k] += dt * (left.p * left.u - right.p * right.u) / f->mass[k] -
                   (u * u - f->u[k] * f->u[k]) / 2;
        f->u[k] = u;
        f->x[k + 1] += dt * right.u;
        f->rho[k] = f->mass[k] / (f->x[k + 1] - f->x[k]);
        left = right;
    }
}

bool fluid_advance(struct fluid *fluid, double duration, equation_of_state *eos,
                   const void *context)
{
    while (eos(context, fluid)) {
        if (duration <= 0)
            return true;
        double dt = duration;
        for (int k = 0; k < fluid->cells; k++)
            dt = fmin(dt, 0.6 * (fluid->x[k + 1] - fluid->x[k]) / sqrt(fluid->cs2[k]));
        step(fluid, dt);
        duration -= dt;
    }
    return false;
}
