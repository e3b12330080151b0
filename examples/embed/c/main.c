/* Predicts with the built-in model. docs/guide/use-in-an-optimizer.md shows how to build it. */
#include <stdio.h>

#include "lrm.h"

int main(void) {
    /* U, TI in percent, shear, air density, Hs, Tp, yaw error, inflow angle */
    const double x[8] = {12, 10, 0.1, 1.225, 2, 8, 0, 0};
    double y[20];
    lrm_handle model;
    if (lrm_model_open("iea15mw", &model) != LRM_OK || lrm_predict(model, x, 8, y, 20) != LRM_OK) {
        fprintf(stderr, "lrm: %s\n", lrm_last_error());
        return 1;
    }
    printf("blade root, flapwise: %.2f MNm\n", y[1]);
    return lrm_close(model);
}
