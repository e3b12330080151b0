/*
 * The C interface of lrm: load models, and the lifetime loads of a site.
 *
 *     go build -buildmode=c-shared -o liblrm.so ./bindings/c
 *
 * Every function that can fail returns LRM_OK or another status, and then
 * lrm_last_error() says why. Handles may be shared between threads. Arrays
 * belong to the caller, are row-major, and come with their length in elements;
 * results must not overlap arguments. Strings are UTF-8.
 *
 * The library holds the Go runtime, so it cannot be unloaded, and does not work
 * in the child of a fork().
 */
#ifndef LRM_H
#define LRM_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum lrm_status {
    LRM_OK = 0,
    LRM_INVALID = 1,    /* a bad file, length or value */
    LRM_BAD_HANDLE = 2, /* closed, never opened, or of another kind */
    LRM_INTERNAL = 3    /* a bug in lrm */
};

/* A handle is never 0, and never used twice. */
typedef uint64_t lrm_handle;

/* The message of this thread's last failure, valid until its next one. */
const char *lrm_last_error(void);

/* Releases a handle of any kind. Calls that are already running on it finish normally. */
int lrm_close(lrm_handle handle);

/* Describes a model or an evaluator: its names, units and sizes, as JSON. */
int lrm_describe(lrm_handle handle, char **json);

/* Frees a string that a function has returned through `json`. */
void lrm_free(char *json);

/* ---- Models ---- */

/* Opens a .lrm file, or a built-in model such as "iea15mw". */
int lrm_model_open(const char *name, lrm_handle *model);

int lrm_model_shape(lrm_handle model, size_t *inputs, size_t *outputs);

/*
 * Finds the input that a header such as "U" or "TI [-]" names, and the factor
 * from the header's unit to the input's. Sets *input to -1 if there is none.
 */
int lrm_model_input(lrm_handle model, const char *header, int *input, double *factor);

/*
 * x holds points x inputs, in the inputs' own units, with a category as the
 * index of its level. y receives points x outputs:
 *
 *     lrm_predict   the mean over seeds
 *     lrm_damage    the damage-equivalent DEL, which is the one to sum over a lifetime
 *     lrm_scatter   the standard deviation between seeds
 *     lrm_std       the standard deviation of the model's own error
 */
int lrm_predict(lrm_handle model, const double *x, size_t nx, double *y, size_t ny);
int lrm_damage(lrm_handle model, const double *x, size_t nx, double *y, size_t ny);
int lrm_scatter(lrm_handle model, const double *x, size_t nx, double *y, size_t ny);
int lrm_std(lrm_handle model, const double *x, size_t nx, double *y, size_t ny);

/* As lrm_predict and lrm_damage. jac receives points x outputs x inputs. */
int lrm_gradient(lrm_handle model, const double *x, size_t nx, double *y, size_t ny, double *jac, size_t njac);
int lrm_damage_gradient(lrm_handle model, const double *x, size_t nx, double *y, size_t ny, double *jac, size_t njac);

/*
 * Sets outside[i] to 1 if x[i] is outside the training domain, and to 0 if not.
 * The other functions extrapolate without a warning.
 */
int lrm_outside(lrm_handle model, const double *x, size_t nx, uint8_t *outside, size_t noutside);

/* Copies x to nearest, with each value that is outside replaced by the nearest trained one. */
int lrm_nearest(lrm_handle model, const double *x, size_t nx, double *nearest, size_t nnearest);

/* clamped receives points x outputs: 1 where a prediction falls below zero and is raised to zero, and else 0. */
int lrm_clamped(lrm_handle model, const double *x, size_t nx, uint8_t *clamped, size_t nclamped);

/* ---- Sites ---- */

/*
 * Opens any site file that `lrm predict` takes. model, unless NULL, replaces
 * the site's own, and each setting is "KEY=VALUE" as for --set.
 */
int lrm_site_open(const char *path, const char *model, const char *const *settings, size_t nsettings,
                  lrm_handle *site);

/*
 * Gives the JSON of `lrm predict`, with the 90 % intervals unless intervals is
 * 0. xy holds turbines x 2 coordinates in metres, or is NULL for the site's own.
 */
int lrm_site_assess(lrm_handle site, const double *xy, size_t nxy, int intervals, char **json);

/*
 * Opens a copy of a site that takes its wakes from your flow model, for
 * lrm_site_assess. Directions are in degrees, and speeds are the free ones in m/s.
 * Each table holds turbines x directions x speeds, and has length 0 if it is not given:
 *
 *     speed     the effective speed in m/s
 *     ti        the effective turbulence intensity, as a fraction of the free speed
 *     ambient   the turbulence intensity that the flow model was run with
 *
 * p90 is not 0 if that was the site's 90 % turbulence, and not its mean.
 */
int lrm_site_with_flow(lrm_handle site, const double *directions, size_t ndirections, const double *speeds,
                       size_t nspeeds, const double *speed, size_t nspeed, const double *ti, size_t nti,
                       const double *ambient, size_t nambient, int p90, lrm_handle *copy);

/* ---- Evaluators: a site prepared for any layout ---- */

enum lrm_measure { LRM_DEL = 0, LRM_LOAD_INDEX = 1 };

/* If smooth is not 0, wakes fade out at their edges, which a gradient-based optimizer needs. */
int lrm_evaluator_open(lrm_handle site, int smooth, lrm_handle *evaluator);

int lrm_evaluator_shape(lrm_handle evaluator, size_t *turbines, size_t *sensors, size_t *conditions);

/* Copies the site's own layout to xy. */
int lrm_layout(lrm_handle evaluator, double *xy, size_t nxy);

/* Gives the lifetime DELs or the load indices for the layout xy. values receives turbines x sensors. */
int lrm_values(lrm_handle evaluator, int measure, const double *xy, size_t nxy, double *values, size_t nvalues);

/* As lrm_values. jac receives the derivatives by xy: turbines x sensors x nxy. */
int lrm_jacobian(lrm_handle evaluator, int measure, const double *xy, size_t nxy, double *values, size_t nvalues,
                 double *jac, size_t njac);

/* As lrm_values. jac receives the derivatives by the site's conditions: turbines x sensors x conditions. */
int lrm_condition_jacobian(lrm_handle evaluator, int measure, const double *xy, size_t nxy, double *values,
                           size_t nvalues, double *jac, size_t njac);

/* As lrm_values. grad receives the gradient, by xy, of the sum of weights times values. */
int lrm_weighted_gradient(lrm_handle evaluator, int measure, const double *xy, size_t nxy, const double *weights,
                          size_t nweights, double *values, size_t nvalues, double *grad, size_t ngrad);

/*
 * Gives ln(sum of exp(sharpness * load index)) / sharpness, a smooth maximum
 * over turbines and sensors, and its gradient by xy unless grad is NULL.
 */
int lrm_worst(lrm_handle evaluator, double sharpness, const double *xy, size_t nxy, double *worst, double *grad,
              size_t ngrad);

/*
 * shares receives turbines x sensors: the share of the damage that comes from outside
 * the model's training domain, wakes included. Above 0.1, a verdict is "unproven".
 */
int lrm_outside_shares(lrm_handle evaluator, const double *xy, size_t nxy, double *shares, size_t nshares);

/* ---- Net energy, boundary and spacing ---- */

/*
 * Opens an evaluator that needs no load model. It serves lrm_describe, lrm_layout
 * and the functions below. Those also take a handle from lrm_evaluator_open.
 */
int lrm_energy_evaluator_open(lrm_handle site, lrm_handle *evaluator);

/*
 * Gives the farm's net energy in MWh a year. each receives that of each turbine,
 * and grad the gradient of the total by xy. Either may be NULL, with length 0.
 */
int lrm_energy(lrm_handle evaluator, const double *xy, size_t nxy, double *total, double *each, size_t neach,
               double *grad, size_t ngrad);

/*
 * margins receives how far each turbine stands inside the boundary, in metres.
 * jac receives turbines x nxy derivatives, and may be NULL, with length 0.
 */
int lrm_boundary(lrm_handle evaluator, const double *xy, size_t nxy, double *margins, size_t nmargins, double *jac,
                 size_t njac);

/*
 * As lrm_boundary, for how much further apart than they must each pair stands. For each
 * turbine in turn, the pairs are those with the later ones, and then with a neighbouring farm's.
 */
int lrm_spacing(lrm_handle evaluator, const double *xy, size_t nxy, double *margins, size_t nmargins, double *jac,
                size_t njac);

/* Counts the margins of lrm_spacing. */
int lrm_pairs(lrm_handle evaluator, size_t *pairs);

#ifdef __cplusplus
}
#endif

#endif
