/* What twcc-ross/ross.h, which is compiled with the model, and libtwcc-ross.a say to each other.
 * The library is built without ROSS, so that it suits any ROSS whatever its build options: all that
 * depends on those is passed in here. Models do not include this file. */
#ifndef TWCC_ROSS_H
#define TWCC_ROSS_H

#include <stddef.h>
#include <stdint.h>

typedef void (*twc_ross_stage)(void *state, void *lp);
typedef void (*twc_ross_handler)(void *state, void *bits, void *message, void *lp);

/* The layout of tw_lptype. */
typedef struct {
    twc_ross_stage init, pre_run;
    twc_ross_handler event, reverse, commit;
    twc_ross_stage final;
    void (*map)(void);
    size_t state_size;
} twc_ross_type;

/* Where a tw_lp keeps what the library needs. The tw_lp starts with its local id, as a uint64_t. */
typedef struct {
    void *lp;
    uint64_t gid;
    size_t kp;
    void *type, *state, *streams; /* addresses of those three pointers */
} twc_ross_lp_fields;

typedef struct {
    unsigned replace, audit, lenient; /* the flags --twc-... */
} twc_ross_options;

typedef struct {
    size_t lp_count, kp_count;
    size_t event_size, message_size; /* the message follows its event */
    size_t stream_size, streams_per_lp;
    size_t order_offset, order_size; /* of the part of an event that orders it */
    ptrdiff_t spare_word_offset;     /* from a message, of a word in its event that twcc may use */
    const void *current_event;       /* the address of the PE's pointer to it */
    int rolls_back;                  /* whether the scheduler ever calls a reverse handler */
    int (*compare_order)(const void *first, const void *second);
    twc_ross_lp_fields (*describe_lp)(size_t id);
    uint64_t (*receiver)(const void *event);
    void (*undraw)(void *stream, unsigned long count); /* until the stream is back at that count */
    double (*now)(void);
    double (*latest)(void);        /* the furthest that any KP has come */
    void (*take_back_event)(void); /* the one that has just run, so that it can run again */
    void (*roll_back_later_events)(void);
    void (*abort_run)(void);
} twc_ross_engine;

extern twc_ross_options twc_ross_flags;
/* The stream whose plain draws the running event need not log. */
extern const void *twc_ross_counted_stream;

/* Takes over the LP types, just before tw_run. */
void twc_ross_start(const twc_ross_engine *engine);
/* Performs what committed events still hold. */
void twc_ross_flush(void);
/* After tw_end. Exits if the audit found a fault. */
void twc_ross_end(void);

/* The wrappers of ROSS's functions call these. They do nothing outside a handler that twcc runs. */
void twc_ross_before_draw(void *stream, const char *site);
void twc_ross_note_outgoing(const void *event);
void twc_ross_note_other_lps(void);
void twc_ross_on_rollback(void (*undo)(void *argument), void *argument);
void twc_ross_before_type_change(const char *site);
void twc_ross_before_abort(void);
int twc_ross_is_undoable(void);
/* Null where ROSS's own allocator is to serve. */
void *twc_ross_allocate(size_t size, size_t count);

#endif
