#include "store/study.h"

#include "store/fill.h"
#include "store/seam_search.h"

#include <stdlib.h>

static inveos_status study_planes(const struct study *study, const struct table *table,
                                  inveos_repair repair, inveos_error *error)
{
    struct mapped_table *mapped = study->mapped;
    for (int plane = 0; plane < study->planes; plane++, table = table->next) {
        TRY(mapped_table_init(&mapped[plane], table, error));
        mapped_table_agree(&mapped[0], &mapped[plane]);
    }
    for (int plane = 0; plane < study->planes; plane++) {
        mapped_table_agree(&mapped[0], &mapped[plane]);
        TRY(fill_holes(&mapped[plane], error));
        TRY(features_find(mapped[plane].table, repair, &study->features[plane], error));
    }
    return INVEOS_OK;
}

inveos_status study_table(struct study *study, const struct table *table, inveos_repair repair,
                          bool for_potential, inveos_error *error)
{
    const int planes = table_plane_count(table);
    *study = (struct study){planes, calloc((size_t)planes, sizeof(struct mapped_table)),
                            calloc((size_t)planes, sizeof(struct features))};
    inveos_status status = study->mapped && study->features
                               ? study_planes(study, table, repair, error)
                               : FAIL_MEMORY(error);
    if (status >= 0 && for_potential)
        status = seams_find(study->mapped, study->features, &study->seams, error);
    for (int plane = 0; status >= 0 && repair == INVEOS_REPAIR_NONE && plane < planes; plane++)
        for (size_t node = 0; node < table_size(table); node++)
            study->features[plane].marks[node] &= (uint8_t)~MARK_SET_ASIDE;
    if (status < 0)
        study_free(study);
    return status;
}

void study_free(struct study *study)
{
    for (int plane = 0; study->mapped && study->features && plane < study->planes; plane++) {
        features_free(&study->features[plane]);
        mapped_table_free(&study->mapped[plane]);
    }
    free(study->mapped);
    free(study->features);
    *study = (struct study){0};
}
