/* The stable branches of a family of stars. */
#ifndef STARS_BRANCHES_H
#define STARS_BRANCHES_H

#include "stars/family.h"

enum { MOST_BRANCHES = 32 };

struct branch {
    double from, to; /* central densities */
    struct star first, last;
};

struct branches {
    struct branch stable[MOST_BRANCHES];
    int count;
};

/* Between two central densities. The first star is taken to be stable if the mass rises there. */
void branches_find(struct branches *branches, const struct family *family, double low, double high);

/* Whether the star of this central density is on a stable branch. */
bool branches_hold(const struct branches *branches, double density);

/* The star of a mass, in km, that the branch spans. */
struct star branch_star(const struct family *family, const struct branch *branch, double mass);

#endif
