/* What a root's call and a leaf's have in common. */
#include "sim/atm/signalling/call.h"

Call *call_new(size_t size, const CallKind *kind, Endpoint *endpoint, const CallInfo *info)
{
    Call *call = g_malloc0(size);

    *call = (Call){1, kind, *info, endpoint->host, .endpoint = endpoint};
    circuit_ref(info->circuit);
    list_append(&endpoint->calls, &call->in_endpoint);
    return call;
}

void call_unref(Call *call)
{
    if (--call->references > 0)
        return;
    circuit_unref(call->info.circuit);
    g_free(call);
}

const CallInfo *uni_call_info(const Call *call)
{
    return &call->info;
}

/* Ending. */

void call_close(Call *call, Cause cause)
{
    if (call_is_gone(call))
        return;
    call->endpoint = NULL;
    call->info.is_up = false;
    list_remove(&call->in_endpoint);
    g_clear_pointer(&call->held, g_ptr_array_unref);
    call->kind->close(call, cause);
    call_unref(call);
}

Cause call_normal_cause(const Call *call)
{
    return cause_on_link(access_link(call->host), CAUSE_NORMAL_CLEARING);
}

void uni_release(Call *call)
{
    call_close(call, call_normal_cause(call));
}

void call_abandon(Call *call)
{
    call->abandoned = true;
    uni_release(call);
}

void call_indicate_release(Call *call, Cause cause)
{
    const UniIndications *indications = call->endpoint->indications;

    call_close(call, cause);
    indications->release(call->user, cause);
}

/* Frames. */

bool uni_send(Call *call, Frame *frame)
{
    Network *network = call->host->network;

    if (!call->info.is_up || (call->info.multipoint && !call->info.is_root))
        return false;
    frame->serial = ++network->frames_sent;
    frame->sent = clock_now(network->clock);
    frame->sender = call->host;
    frame->is_multipoint = call->info.multipoint;
    NETWORK_NOTIFY(network, frame_sent, call->info.circuit, frame);
    call->kind->send(call, frame);
    return true;
}

static void release_frame(void *frame)
{
    frame_unref(frame);
}

void call_receive(Call *call, Frame *frame)
{
    if (call->info.is_up) {
        call->endpoint->indications->frame(call->user, frame);
    } else if (!call_is_gone(call)) {
        if (!call->held)
            call->held = g_ptr_array_new_with_free_func(release_frame);
        g_ptr_array_add(call->held, frame_ref(frame));
    }
}

void call_deliver_held(Call *call)
{
    g_autoptr(GPtrArray) held = g_steal_pointer(&call->held);

    for (guint i = 0; held && i < held->len; i++)
        call_receive(call, held->pdata[i]);
}

/* Tasks. */

static void run_task(Job *job)
{
    const Task *task = CONTAINER_OF(job, Task, job);

    task->run(task);
}

static void dispose_task(Job *job)
{
    Task *task = CONTAINER_OF(job, Task, job);

    if (task->release_subject)
        task->release_subject(task->subject);
    call_unref(task->call);
    g_free(task);
}

static void submit(Processor *processor, const Task *model)
{
    Task *task = g_memdup2(model, sizeof *model);

    task->job.run = run_task;
    task->job.dispose = dispose_task;
    task->call->references++;
    processor_submit(processor, QUEUE_REQUESTS, &task->job);
}

void task_request(const Task *task)
{
    submit(&task->call->host->control->processor, task);
}

void task_indicate(const Task *task)
{
    submit(&task->call->host->network->signalling->indications, task);
}
