/* Exercises the C interface as a C program would. Its argument is a site with two turbines and a design class. */
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lrm.h"

#define CHECK(condition)                                                                       \
    do {                                                                                       \
        if (!(condition)) {                                                                    \
            fprintf(stderr, "line %d: %s (%s)\n", __LINE__, #condition, lrm_last_error());     \
            exit(1);                                                                           \
        }                                                                                      \
    } while (0)
#define OK(call) CHECK((call) == LRM_OK)
#define FAILS(call, status, words) CHECK((call) == (status) && strstr(lrm_last_error(), words))

enum { INPUTS = 8, MOST = 64 };

static lrm_handle model;
static size_t outputs;
static const double point[INPUTS] = {12, 10, 0.1, 1.225, 2, 8, 0, 2};
static double expected[MOST];

/* Threads share the model, and each keeps its own message. */
static void *share(void *odd) {
    double x[INPUTS], y[MOST];
    memcpy(x, point, sizeof x);
    x[0] = NAN;
    for (int i = 0; i < 2000; i++) {
        if (odd) {
            FAILS(lrm_predict(0, point, INPUTS, y, outputs), LRM_BAD_HANDLE, "handle");
        } else {
            FAILS(lrm_predict(model, x, INPUTS, y, outputs), LRM_INVALID, "NaN");
        }
        OK(lrm_predict(model, point, INPUTS, y, outputs));
        CHECK(memcmp(y, expected, outputs * sizeof *y) == 0);
    }
    return NULL;
}

static void check_model(void) {
    size_t inputs;
    double x[INPUTS], y[MOST], above[MOST], below[MOST], jac[MOST * INPUTS];
    FAILS(lrm_model_open("absent.lrm", &model), LRM_INVALID, "absent.lrm");
    FAILS(lrm_model_open(NULL, &model), LRM_INVALID, "NULL");
    OK(lrm_model_open("iea15mw", &model));
    OK(lrm_model_shape(model, &inputs, &outputs));
    CHECK(inputs == INPUTS && outputs <= MOST);
    OK(lrm_predict(model, point, INPUTS, expected, outputs));

    OK(lrm_gradient(model, point, INPUTS, y, outputs, jac, outputs * INPUTS));
    memcpy(x, point, sizeof x);
    x[1] = point[1] + 1e-3;
    OK(lrm_predict(model, x, INPUTS, above, outputs));
    x[1] = point[1] - 1e-3;
    OK(lrm_predict(model, x, INPUTS, below, outputs));
    for (size_t o = 0; o < outputs; o++) {
        CHECK(fabs((above[o] - below[o]) / 2e-3 - jac[o * INPUTS + 1]) < 1e-6 * fabs(y[o]));
    }

    uint8_t outside[INPUTS];
    x[0] = 40;
    OK(lrm_outside(model, x, INPUTS, outside, INPUTS));
    CHECK(outside[0] == 1 && outside[3] == 0);
    double nearest[INPUTS];
    OK(lrm_nearest(model, x, INPUTS, nearest, INPUTS));
    CHECK(nearest[0] > 24 && nearest[0] <= 25 && nearest[3] == x[3]);
    uint8_t clamped[MOST];
    OK(lrm_clamped(model, point, INPUTS, clamped, outputs));
    CHECK(clamped[0] == 0);

    FAILS(lrm_predict(model, point, INPUTS - 1, y, outputs), LRM_INVALID, "7");
    CHECK(lrm_predict(model, point, INPUTS, y, outputs - 1) == LRM_INVALID);
    CHECK(lrm_gradient(model, point, INPUTS, y, outputs, jac, 3) == LRM_INVALID);
    FAILS(lrm_predict(model, NULL, INPUTS, y, outputs), LRM_INVALID, "NULL");
    FAILS(lrm_predict(model, y, INPUTS, y, outputs), LRM_INVALID, "overlap");
    /* No slice can be this long, so Go panics, and the panic must stop at the interface. */
    FAILS(lrm_outside(model, point, SIZE_MAX, outside, INPUTS), LRM_INTERNAL, "internal error");

    pthread_t threads[4];
    for (size_t i = 0; i < 4; i++) CHECK(pthread_create(&threads[i], NULL, share, (void *)(i % 2)) == 0);
    for (size_t i = 0; i < 4; i++) pthread_join(threads[i], NULL);

    OK(lrm_close(model));
    FAILS(lrm_predict(model, point, INPUTS, y, outputs), LRM_BAD_HANDLE, "closed");
    FAILS(lrm_close(model), LRM_BAD_HANDLE, "closed");
}

static void check_energy(lrm_handle farm, const double *xy) {
    double total, each[2], grad[4], margin, jac[4];
    size_t pairs;
    OK(lrm_energy(farm, xy, 4, &total, each, 2, grad, 4));
    CHECK(fabs(each[0] + each[1] - total) < 1e-6 && grad[2] > 0); /* more room raises the energy */
    OK(lrm_pairs(farm, &pairs));
    OK(lrm_spacing(farm, xy, 4, &margin, pairs, jac, 4));
    CHECK(pairs == 1 && margin == 1200 - 3 * 240 && jac[0] == -1 && jac[2] == 1);
    FAILS(lrm_boundary(farm, xy, 4, each, 2, NULL, 0), LRM_INVALID, "no boundary");
}

static void check_site(const char *path) {
    lrm_handle site, farm;
    const char *settings[] = {"shear=0.1"};
    size_t turbines, sensors;
    double xy[4], values[2 * MOST], worst, largest = 0, grad[4];
    char *json;
    OK(lrm_site_open(path, NULL, settings, 1, &site));
    OK(lrm_site_assess(site, NULL, 0, 0, &json));
    CHECK(strstr(json, "\"load_index\""));
    lrm_free(json);

    OK(lrm_evaluator_open(site, 1, &farm));
    FAILS(lrm_layout(site, xy, 4), LRM_BAD_HANDLE, "another kind");
    OK(lrm_close(site));
    OK(lrm_evaluator_shape(farm, &turbines, &sensors, NULL));
    CHECK(turbines == 2);
    OK(lrm_layout(farm, xy, 4));
    OK(lrm_values(farm, LRM_LOAD_INDEX, xy, 4, values, 2 * sensors));
    for (size_t i = 0; i < 2 * sensors; i++) largest = fmax(largest, values[i]);
    OK(lrm_worst(farm, 1000, xy, 4, &worst, grad, 4));
    CHECK(worst >= largest && worst <= largest + log(2.0 * sensors) / 1000);
    CHECK(grad[2] < 0 && fabs(grad[0] + grad[2]) < 1e-12); /* more room lowers the loads */

    check_energy(farm, xy);
    CHECK(lrm_values(farm, LRM_DEL, xy, 3, values, 2 * sensors) == LRM_INVALID);
    FAILS(lrm_values(farm, 7, xy, 4, values, 2 * sensors), LRM_INVALID, "measure");
    xy[0] = NAN;
    CHECK(lrm_values(farm, LRM_DEL, xy, 4, values, 2 * sensors) == LRM_INVALID);
    OK(lrm_close(farm));
    FAILS(lrm_layout(farm, xy, 4), LRM_BAD_HANDLE, "closed");
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    check_model();
    check_site(argv[1]);
    puts("the C interface works");
    return 0;
}
