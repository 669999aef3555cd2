/* Makes a store in either scheme. */
#ifndef STORE_SCHEMES_H
#define STORE_SCHEMES_H

#include "store/fit.h"

/* Makes a store in one scheme, with no columns. On failure there is nothing to free. */
inveos_status fit_store(const struct fit *fit, inveos_scheme scheme, struct store *store);

/* Makes it stable, as far as the options ask, and flags the cells where that is not proved. */
inveos_status stabilise_store(const struct fit *fit, struct store *store);

#endif
