/* The cluster interface on MPI, as a module that the tools load under a launcher. */
#include "shared/transport.h"

#include <mpi.h>
#include <stdio.h>

/* MPI counts in an int, and its buffers grow with the message. */
#define MESSAGE_BYTES ((size_t)1 << 22)

static bool succeeded(int code, mine_error *error)
{
    if (code == MPI_SUCCESS)
        return true;
    char cause[MPI_MAX_ERROR_STRING] = "";
    int length = 0;
    MPI_Error_string(code, cause, &length);
    error->status = MINE_SYSTEM;
    snprintf(error->message, sizeof error->message, "lost touch with the other ranks: %s", cause);
    return false;
}

static int next_piece(size_t done, size_t total, size_t most)
{
    return (int)(total - done < most ? total - done : most);
}

static bool sum(void *transport, double *values, size_t count, mine_error *error)
{
    (void)transport;
    const size_t most = MESSAGE_BYTES / sizeof *values;
    int code = MPI_SUCCESS;
    for (size_t done = 0; code == MPI_SUCCESS && done < count; done += most)
        code = MPI_Allreduce(MPI_IN_PLACE, values + done, next_piece(done, count, most), MPI_DOUBLE,
                             MPI_SUM, MPI_COMM_WORLD);
    return succeeded(code, error);
}

static bool broadcast(void *transport, uint32_t root, void *bytes, size_t length, mine_error *error)
{
    (void)transport;
    int code = MPI_SUCCESS;
    for (size_t done = 0; code == MPI_SUCCESS && done < length; done += MESSAGE_BYTES)
        code = MPI_Bcast((char *)bytes + done, next_piece(done, length, MESSAGE_BYTES), MPI_BYTE,
                         (int)root, MPI_COMM_WORLD);
    return succeeded(code, error);
}

static bool pass(void *transport, uint32_t distance, const void *sent, size_t sent_length,
                 void *received, size_t received_length, mine_error *error)
{
    (void)transport;
    int rank = 0;
    int size = 1;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int code = MPI_SUCCESS;
    for (size_t done = 0; code == MPI_SUCCESS && (done < sent_length || done < received_length);
         done += MESSAGE_BYTES) {
        const bool sends = done < sent_length;
        const bool receives = done < received_length;
        code =
            MPI_Sendrecv(sends ? (const char *)sent + done : NULL,
                         sends ? next_piece(done, sent_length, MESSAGE_BYTES) : 0, MPI_BYTE,
                         sends ? (rank + (int)distance) % size : MPI_PROC_NULL, 0,
                         receives ? (char *)received + done : NULL,
                         receives ? next_piece(done, received_length, MESSAGE_BYTES) : 0, MPI_BYTE,
                         receives ? (rank + size - (int)distance) % size : MPI_PROC_NULL, 0,
                         MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    return succeeded(code, error);
}

static bool join(mine_cluster *cluster, uint32_t *neighbours, mine_error *error)
{
    int threading = 0;
    int rank = 0;
    int size = 0;
    int local_size = 0;
    MPI_Comm machine = MPI_COMM_NULL;
    if (!succeeded(MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading), error))
        return false;
    /* Until the handler is set, MPI itself ends the job on an error. */
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &local_size);
    MPI_Comm_free(&machine);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    *cluster = (mine_cluster){.rank = (uint32_t)rank,
                              .size = (uint32_t)size,
                              .sum = sum,
                              .broadcast = broadcast,
                              .pass = pass};
    *neighbours = (uint32_t)local_size;
    return true;
}

static void leave(void)
{
    MPI_Finalize();
}

static void end_job(int status)
{
    MPI_Abort(MPI_COMM_WORLD, status);
}

MINE_API const transport_module mine_transport = {.join = join, .leave = leave, .end_job = end_job};
