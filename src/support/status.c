/* The words for statuses, and the version. */
#include "inveos.h"

const char *inveos_version(void)
{
    return INVEOS_VERSION;
}

const char *inveos_status_name(inveos_status status)
{
#define NAME(symbol, number, name, message)                                                        \
    case symbol:                                                                                   \
        return name;
    switch (status) {
        INVEOS_STATUSES(NAME)
    }
    return "unknown";
}

const char *inveos_status_message(inveos_status status)
{
#define MESSAGE(symbol, number, name, message)                                                     \
    case symbol:                                                                                   \
        return message;
    switch (status) {
        INVEOS_STATUSES(MESSAGE)
    }
    return "unknown status";
}
