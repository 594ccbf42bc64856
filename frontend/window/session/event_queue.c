#include "frontend/window/session/event_queue.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
    ITEMS = 64
};

struct gemu_queue {
    gemu_wake *wake;
    pthread_mutex_t lock;
    pthread_cond_t room;
    size_t sent, taken;
    bool ended, shut;
    gemu_queue_item items[ITEMS];
};

gemu_queue *gemu_queue_open(gemu_wake *wake)
{
    gemu_queue *queue = calloc(1, sizeof *queue);
    if (queue != NULL) {
        queue->wake = wake;
        pthread_mutex_init(&queue->lock, NULL);
        pthread_cond_init(&queue->room, NULL);
    }
    return queue;
}

void gemu_queue_free(gemu_queue *queue)
{
    if (queue != NULL) {
        pthread_cond_destroy(&queue->room);
        pthread_mutex_destroy(&queue->lock);
        free(queue);
    }
}

/* Under the lock, so that nothing is woken once the queue is shut. */
static void wake_receiver(const gemu_queue *queue)
{
    if (queue->wake != NULL && !queue->shut && queue->sent == queue->taken) {
        queue->wake();
    }
}

static gemu_queue_item *fresh_item(gemu_queue *queue)
{
    while (!queue->shut && queue->sent - queue->taken == ITEMS) {
        pthread_cond_wait(&queue->room, &queue->lock);
    }
    if (queue->shut) {
        return NULL;
    }
    wake_receiver(queue);
    gemu_queue_item *item = &queue->items[queue->sent++ % ITEMS];
    item->restarts = item->is_status = item->has_makers = false;
    item->until = GEMU_LONG_AGO;
    item->count = 0;
    return item;
}

/* A live host may send a few events at a time, which then share an item. */
static gemu_queue_item *item_with_room(gemu_queue *queue, gemu_resolution resolution)
{
    gemu_queue_item *last = &queue->items[(queue->sent - 1) % ITEMS];
    const bool fits = !queue->shut && queue->sent > queue->taken && !last->is_status &&
                      last->count < GEMU_ITEM_EVENTS &&
                      gemu_same_resolution(last->settings.resolution, resolution);
    return fits ? last : fresh_item(queue);
}

static bool announce(gemu_queue *queue, const gemu_settings *settings,
                     const gemu_run_status *status)
{
    pthread_mutex_lock(&queue->lock);
    gemu_queue_item *item = fresh_item(queue);
    if (item != NULL && settings != NULL) {
        item->restarts = true;
        item->settings = *settings;
    } else if (item != NULL && status != NULL) {
        item->is_status = true;
        item->status = *status;
    }
    pthread_mutex_unlock(&queue->lock);
    return item != NULL;
}

bool gemu_queue_restart(gemu_queue *queue, const gemu_settings *settings)
{
    return announce(queue, settings, NULL);
}

bool gemu_queue_send_status(gemu_queue *queue, const gemu_run_status *status)
{
    return announce(queue, NULL, status);
}

bool gemu_queue_send(gemu_queue *queue, const gemu_event *events, const gemu_place_id *makers,
                     size_t count, gemu_resolution resolution, double progress)
{
    pthread_mutex_lock(&queue->lock);
    gemu_queue_item *item = NULL;
    while (count > 0 && (item = item_with_room(queue, resolution)) != NULL) {
        const size_t room = GEMU_ITEM_EVENTS - item->count;
        const size_t taken = count < room ? count : room;
        memcpy(&item->events[item->count], events, taken * sizeof *events);
        if (makers != NULL) {
            item->has_makers = true;
            memcpy(&item->makers[item->count], makers, taken * sizeof *makers);
            makers += taken;
        }
        item->count += taken;
        item->settings.resolution = resolution;
        item->progress = progress;
        events += taken;
        count -= taken;
    }
    pthread_mutex_unlock(&queue->lock);
    return count == 0;
}

bool gemu_queue_send_time(gemu_queue *queue, gemu_time time)
{
    pthread_mutex_lock(&queue->lock);
    const gemu_resolution as_before = queue->items[(queue->sent - 1) % ITEMS].settings.resolution;
    gemu_queue_item *item = item_with_room(queue, as_before);
    if (item != NULL) {
        item->settings.resolution = as_before;
        item->until = time;
    }
    pthread_mutex_unlock(&queue->lock);
    return item != NULL;
}

void gemu_queue_end(gemu_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    wake_receiver(queue);
    queue->ended = true;
    pthread_mutex_unlock(&queue->lock);
}

gemu_queue_state gemu_queue_take(gemu_queue *queue, gemu_queue_item *item)
{
    pthread_mutex_lock(&queue->lock);
    gemu_queue_state state = queue->ended ? GEMU_QUEUE_ENDED : GEMU_QUEUE_EMPTY;
    if (queue->taken < queue->sent) {
        const gemu_queue_item *next = &queue->items[queue->taken++ % ITEMS];
        memcpy(item, next,
               offsetof(gemu_queue_item, events) +
                   (next->is_status ? sizeof next->status : next->count * sizeof(gemu_event)));
        pthread_cond_signal(&queue->room);
        state = GEMU_QUEUE_ITEM;
    }
    pthread_mutex_unlock(&queue->lock);
    return state;
}

void gemu_queue_shut(gemu_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->shut = true;
    pthread_cond_signal(&queue->room);
    pthread_mutex_unlock(&queue->lock);
}
