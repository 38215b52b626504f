/* Waiting is done with signals blocked and sigtimedwait, so that none can slip in between a test
 * and a sleep. Outside a wait, an ending signal is only noted, and acted on at the next one or at
 * exit. */
#include "process.h"

#include "files.h"
#include "report.h"

#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SIGNAL_STATUS_BASE = 128, TICK_NS = 200 * 1000 * 1000, GRACE_US = 2 * G_USEC_PER_SEC };

static sigset_t ending_signals;
static volatile sig_atomic_t ending_signal;

static void note_signal(int number)
{
    ending_signal = number;
}

static void end_if_signalled(void)
{
    if (!ending_signal)
        return;
    remove_scratch();
    signal(ending_signal, SIG_DFL);
    raise(ending_signal);
}

static const int signals_to_catch[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};

void catch_ending_signals(void)
{
    signal(SIGCHLD, SIG_DFL); /* were it ignored, exit statuses would be lost */
    sigemptyset(&ending_signals);
    for (size_t i = 0; i < G_N_ELEMENTS(signals_to_catch); i++) {
        struct sigaction action;
        sigaction(signals_to_catch[i], NULL, &action);
        if (action.sa_handler == SIG_IGN)
            continue;
        action = (struct sigaction){.sa_handler = note_signal};
        sigaction(signals_to_catch[i], &action, NULL);
        sigaddset(&ending_signals, signals_to_catch[i]);
    }
    atexit(end_if_signalled);
}

static process_result result_of(int status, bool timed_out)
{
    if (WIFSIGNALED(status))
        return (process_result){SIGNAL_STATUS_BASE + WTERMSIG(status), WTERMSIG(status), timed_out};
    return (process_result){WEXITSTATUS(status), 0, timed_out};
}

/* A child that must end is asked first, so that a launcher can end what it started. */
static process_result wait_for(pid_t child, const process_setup *setup)
{
    sigset_t awaited = ending_signals, previous;
    sigaddset(&awaited, SIGCHLD);
    sigprocmask(SIG_BLOCK, &awaited, &previous);
    pid_t family = setup->time_limit > 0 ? -child : child;
    gint64 start = g_get_monotonic_time(), asked_at = 0;
    bool timed_out = false;
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        gint64 now = g_get_monotonic_time();
        if (setup->time_limit > 0 && (double)(now - start) > setup->time_limit * G_USEC_PER_SEC)
            timed_out = true;
        if (!asked_at && (timed_out || ending_signal)) {
            kill(family, SIGTERM);
            asked_at = now;
        } else if (asked_at && now - asked_at > GRACE_US) {
            kill(family, SIGKILL);
        }
        int number = sigtimedwait(&awaited, NULL, &(struct timespec){.tv_nsec = TICK_NS});
        if (number > 0 && number != SIGCHLD)
            ending_signal = number;
        else if (number < 0 && setup->while_waiting)
            setup->while_waiting(setup->context);
    }
    if (asked_at && family < 0)
        kill(family, SIGKILL);
    sigprocmask(SIG_SETMASK, &previous, NULL);
    end_if_signalled();
    return result_of(status, timed_out);
}

process_result run_program(char *const *command, const process_setup *setup)
{
    const int writing = O_WRONLY | O_CREAT | O_TRUNC;
    const mode_t mode = S_IRUSR | S_IWUSR;
    posix_spawn_file_actions_t streams;
    posix_spawn_file_actions_init(&streams);
    if (setup->input)
        posix_spawn_file_actions_addopen(&streams, STDIN_FILENO, setup->input, O_RDONLY, 0);
    if (setup->output)
        posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, setup->output, writing, mode);
    if (setup->errors)
        posix_spawn_file_actions_addopen(&streams, STDERR_FILENO, setup->errors, writing, mode);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    if (setup->time_limit > 0)
        posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);

    end_if_signalled();
    fflush(NULL);
    pid_t child = 0;
    int error = posix_spawnp(&child, command[0], &streams, &attributes, command, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&streams);
    if (error)
        fatal("cannot run '%s': %s", command[0], g_strerror(error));
    return wait_for(child, setup);
}

process_result run_forked(int (*function)(const void *context), const void *context)
{
    end_if_signalled();
    fflush(NULL);
    pid_t child = fork();
    if (child < 0)
        fatal("cannot start a process: %s", g_strerror(errno));
    if (child > 0)
        return wait_for(child, &(process_setup){0});
    for (size_t i = 0; i < G_N_ELEMENTS(signals_to_catch); i++) {
        if (sigismember(&ending_signals, signals_to_catch[i]))
            signal(signals_to_catch[i], SIG_DFL);
    }
    int status = function(context);
    fflush(NULL);
    _exit(status);
}
