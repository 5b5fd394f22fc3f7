/* A stepped clock, loaded into a server with LD_PRELOAD. Time stands still until clock.py moves it,
 * in the file that STEPPED_CLOCK names.
 *
 * Whatever sleeps on a timer notes in that file when it is due. After a step, clock.py sends SIGURG
 * to those that are due, and waits until they sleep again. An event loop goes through all of its
 * timers on the way, each at its own time, so a step of a day has the effect of a day.
 *
 * A threaded server names one thread in STEPPED_THREAD, which is woken in the same way. Only its
 * wall clock is stepped, and its other threads sleep in real time. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>

/* Times are in microseconds. */
#define SECOND INT64_C(1000000)
#define AWAKE 0
#define NEVER INT64_MAX
#define SLEEPERS 64

typedef struct {
    _Atomic int64_t process, thread; /* Where to send the signal. */
    _Atomic int64_t due;
} sleeper;

static struct {
    _Atomic int64_t now, count;
    sleeper sleepers[SLEEPERS];
} * shared;

static const char *stepped_thread;
static sleeper *self;
static int64_t timer_time; /* The time of the timer in hand, while it lies behind; else 0. */
static sigset_t wake_signal;
static int (*real_timedwait)(pthread_cond_t *, pthread_mutex_t *, const struct timespec *);
static pthread_cond_t *thread_condition;
static pthread_mutex_t *thread_mutex;

static void interrupt(int number)
{
    (void)number;
}

static void forget_parent(void)
{
    self = NULL;
    timer_time = 0;
}

/* Other libraries' constructors may ask the time before this one has run. */
__attribute__((constructor)) static void start(void)
{
    if (shared)
        return;
    const char *path = getenv("STEPPED_CLOCK");
    const int file = path ? open(path, O_RDWR) : -1;
    shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (shared == MAP_FAILED)
        abort();
    close(file);
    stepped_thread = getenv("STEPPED_THREAD");
    *(void **)&real_timedwait = dlsym(RTLD_NEXT, "pthread_cond_timedwait");
    sigemptyset(&wake_signal);
    sigaddset(&wake_signal, SIGURG);
    sigaction(SIGURG, &(struct sigaction){.sa_handler = interrupt}, NULL);
    pthread_atfork(NULL, NULL, forget_parent);
}

__attribute__((destructor)) static void stop(void)
{
    if (self)
        self->due = NEVER;
}

static int64_t now(void)
{
    start();
    return timer_time ? timer_time : shared->now;
}

static int64_t microseconds(const struct timespec *moment)
{
    return moment->tv_sec * SECOND + moment->tv_nsec / 1000;
}

static struct timespec timespec_of(int64_t moment)
{
    return (struct timespec){.tv_sec = moment / SECOND, .tv_nsec = moment % SECOND * 1000};
}

static void enrol(void)
{
    const int64_t place = shared->count++;
    if (place >= SLEEPERS)
        abort();
    self = &shared->sleepers[place];
    self->process = getpid();
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved. */

int clock_gettime(clockid_t clock, struct timespec *result)
{
    const int64_t moment = now();
    const bool wall = clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE;
    const bool steady = clock == CLOCK_MONOTONIC || clock == CLOCK_MONOTONIC_COARSE;
    if (!wall && (!steady || stepped_thread))
        return (int)syscall(SYS_clock_gettime, clock, result);
    *result = timespec_of(moment);
    return 0;
}

int gettimeofday(struct timeval *restrict result, void *restrict zone)
{
    (void)zone;
    const int64_t moment = now();
    *result = (struct timeval){.tv_sec = moment / SECOND, .tv_usec = moment % SECOND};
    return 0;
}

time_t time(time_t *result)
{
    const time_t seconds = now() / SECOND;
    if (result)
        *result = seconds;
    return seconds;
}

int epoll_wait(int poller, struct epoll_event *events, int room, int milliseconds)
{
    if (stepped_thread || milliseconds == 0)
        return epoll_pwait(poller, events, room, milliseconds, NULL);
    if (!self) {
        enrol();
        self->thread = gettid();
    }
    const int64_t due = milliseconds < 0 ? NEVER : now() + milliseconds * INT64_C(1000);
    if (due > shared->now) {
        /* The signal gets through only inside the wait, so it is neither lost nor in the way. */
        sigset_t waiting;
        sigprocmask(SIG_BLOCK, &wake_signal, &waiting);
        sigdelset(&waiting, SIGURG);
        timer_time = 0;
        self->due = due;
        const int ready = epoll_pwait(poller, events, room, -1, &waiting);
        self->due = AWAKE;
        if (ready >= 0 || due > shared->now)
            return ready;
    }
    timer_time = due;
    return 0;
}

static void *wake_thread(void *nothing)
{
    pthread_sigmask(SIG_BLOCK, &wake_signal, NULL);
    self->thread = gettid();
    for (int number; sigwait(&wake_signal, &number) == 0;) {
        pthread_mutex_lock(thread_mutex);
        pthread_cond_broadcast(thread_condition);
        pthread_mutex_unlock(thread_mutex);
    }
    return nothing;
}

int pthread_cond_timedwait(pthread_cond_t *restrict condition, pthread_mutex_t *restrict mutex,
                           const struct timespec *restrict until)
{
    /* One more microsecond, since the caller may hold the time more finely. */
    const int64_t due = microseconds(until) + 1, left = due - now();
    char name[16] = "";
    prctl(PR_GET_NAME, name);
    if (!stepped_thread || strcmp(name, stepped_thread) != 0) {
        struct timespec real;
        syscall(SYS_clock_gettime, CLOCK_REALTIME, &real);
        real = timespec_of(microseconds(&real) + left);
        return real_timedwait(condition, mutex, &real);
    }
    if (!self) {
        pthread_t waker;
        thread_condition = condition;
        thread_mutex = mutex;
        enrol();
        if (pthread_create(&waker, NULL, wake_thread, NULL) != 0)
            abort();
    }
    if (left <= 0)
        return ETIMEDOUT;
    self->due = due;
    pthread_cond_wait(condition, mutex);
    self->due = AWAKE;
    return due <= now() ? ETIMEDOUT : 0;
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
