/* Chooses a store's scheme, fits it, and records why. */
#ifndef API_CHOICE_H
#define API_CHOICE_H

#include "store/fit.h"

/* Why no free energy is tried for a table under this choice of scheme, or NULL. */
const char *choice_obstacle(const struct table *table, inveos_scheme scheme);

/* The store is certified and its misfit is measured. On failure there is nothing to free. */
inveos_status choose_and_fit(const struct fit *fit, struct store *store);

#endif
