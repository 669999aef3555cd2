/* Chooses a store's scheme, fits it, and records why. */
#ifndef API_CHOICE_H
#define API_CHOICE_H

#include "store/fit.h"

/* The store is certified and its misfit is measured. On failure there is nothing to free. */
inveos_status choose_and_fit(const struct fit *fit, struct store *store);

#endif
