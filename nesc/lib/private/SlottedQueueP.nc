#include "SlottedPrivate.h"

module SlottedQueueP {
  provides interface SlottedQueue as Queue;
  provides interface SlottedClient as Client[uint8_t client];
  uses interface SlottedPrefaces as Prefaces;
}
implementation {
  slotted_frame_t frames[SLOTTED_QUEUE]; /* the oldest first */
  uint8_t size;

  /* Of the oldest frame. */
  bool takenUp, inRadio, needsPreface;
  uint8_t failures, waiversSent;

  slotted_frame_t* find(message_t* msg) {
    uint8_t i;
    for (i = 0; i < size; i++)
      if (frames[i].msg == msg)
        return &frames[i];
    return NULL;
  }

  void finish(error_t error) {
    slotted_frame_t frame = frames[0];

    if (takenUp)
      call Prefaces.finished(frames, error == SUCCESS);
    memmove(frames, frames + 1, --size * sizeof frame);
    takenUp = FALSE;
    failures = waiversSent = 0;
    signal Client.finished[frame.client](frame.msg, error);
  }

  command error_t Client.push[uint8_t client](message_t* msg, bool wantsAck) {
    slotted_frame_t frame = {msg, client, wantsAck, FALSE};
    if (find(msg) != NULL)
      return EBUSY;
    if (size == SLOTTED_QUEUE)
      return ENOMEM;
    frames[size++] = frame;
    signal Queue.changed();
    return SUCCESS;
  }

  command error_t Client.cancel[uint8_t client](message_t* msg) {
    slotted_frame_t* frame = find(msg);
    if (frame == NULL || frame->client != client || (frame == frames && inRadio))
      return FAIL;
    frame->cancelled = TRUE;
    signal Queue.changed();
    return SUCCESS;
  }

  command slotted_frame_t* Queue.oldest() {
    return size > 0 ? frames : NULL;
  }

  command uint8_t Queue.failures() {
    return failures;
  }

  command bool Queue.needsPreface() {
    if (!takenUp)
      needsPreface = call Prefaces.needed(frames);
    takenUp = TRUE;
    return needsPreface;
  }

  command void Queue.beginTry() {
    inRadio = TRUE;
  }

  command void Queue.endTry(bool succeeded, bool wasAcked) {
    inRadio = FALSE;
    if (!succeeded) {
      if (++failures == SLOTTED_MOST_TRIES)
        finish(frames[0].wantsAck ? ENOACK : FAIL);
    } else if (!needsPreface) {
      finish(SUCCESS);
    } else if (frames[0].wantsAck) {
      needsPreface = FALSE;
    } else if (wasAcked || ++waiversSent >= call Prefaces.waiverTries(frames)) {
      /* In the end the frame goes without, since its addressee may be one that never acks. */
      call Prefaces.waived(frames, wasAcked);
      needsPreface = FALSE;
    }
  }

  command bool Queue.dropCancelled() {
    if (size == 0 || !frames[0].cancelled)
      return FALSE;
    finish(ECANCEL);
    return TRUE;
  }

  default event void Client.finished[uint8_t client](message_t* msg, error_t error) {}
}
