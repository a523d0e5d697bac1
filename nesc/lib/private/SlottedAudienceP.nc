#include "SlottedPrivate.h"

/** protocol/link.md gives the reasons for these rules and their constants. */
module SlottedAudienceP {
  provides interface SlottedAudience as Audience;
  uses {
    interface Firings;
    interface Outlook;
    interface NeighbourTable as Table;
    interface SlottedQueue as Queue;
  }
}
implementation {
  enum { REGULARS = 4, REGULAR_FOR = 192, RENEWED_AT = 64, UNACKED_COST = 4, SHORT_SLOT = 8 };

  typedef struct {
    am_addr_t id;
    uint8_t left; /* the firings for which it still counts */
  } regular_t;

  regular_t regulars[REGULARS];
  uint8_t flags;       /* of the last notice, with no addressee if that was not given */
  am_addr_t addressee; /* who was asked to wait through pauses */
  am_addr_t awake;     /* who is awake for a frame that follows at once, or the broadcast address for everyone */
  am_addr_t served;    /* to whom the last frame of this slot got through */
  uint32_t anchor, lastFrame;
  struct {
    bool anyAwake : 1;
    bool anyServed : 1;
    bool hasPaused : 1; /* no frame is left for the node that was served */
    uint8_t pauses : 2; /* how often in this slot one has come again after a pause */
  } turn;

  regular_t* find(am_addr_t id) {
    regular_t* regular;
    for (regular = regulars; regular < regulars + REGULARS; regular++)
      if (regular->id == id)
        return regular;
    return NULL;
  }

  /* A node that has given notice heeds notices too. For the broadcast address, whether all have. */
  bool heedsNotices(am_addr_t id) {
    mdwarf_neighbour_t* entry = call Table.find(id);
    uint8_t i;
    if (id != AM_BROADCAST_ADDR)
      return entry != NULL && mdwarf_gives_notice(entry);
    for (i = 0; i < call Table.size(); i++)
      if ((entry = call Table.at(i))->heardFor > 0 && !mdwarf_gives_notice(entry))
        return FALSE;
    return TRUE;
  }

  bool reaches(am_addr_t group, am_addr_t dest) {
    return (group == dest || group == AM_BROADCAST_ADDR) && call Audience.listens(dest);
  }

  void announceFrames(bool hasBacklog) {
    slotted_frame_t* frame = NULL;
    while ((frame = call Queue.nextHead(frame)) != NULL) {
      am_addr_t dest = call Queue.destOf(frame);
      if (!call Audience.listens(dest) || !(call Outlook.isSettled() || slotted_risks_clash(frame)))
        continue;
      if (dest == AM_BROADCAST_ADDR)
        flags |= NOTICE_BROADCASTS;
      /* To keep everyone up costs much, so one broadcast is not reason enough. */
      if (dest != AM_BROADCAST_ADDR || (hasBacklog && served == AM_BROADCAST_ADDR)) {
        addressee = flags & NOTICE_HAS_ADDRESSEE ? AM_BROADCAST_ADDR : dest;
        flags |= NOTICE_HAS_ADDRESSEE;
      }
    }
  }

  command void Audience.reset() {
    memset(regulars, 0, sizeof regulars);
    memset(&turn, 0, sizeof turn);
    flags = 0;
  }

  command bool Audience.isRegular(am_addr_t dest) {
    regular_t* regular = find(dest);
    return regular != NULL && regular->left > 0;
  }

  command bool Audience.isFading(am_addr_t dest) {
    regular_t* regular = find(dest);
    return regular == NULL || regular->left <= RENEWED_AT;
  }

  command bool Audience.isRollCall() {
    return (flags & NOTICE_ROLL_CALL) != 0;
  }

  command bool Audience.listens(am_addr_t dest) {
    return call Audience.isRollCall() || call Audience.isRegular(dest);
  }

  command bool Audience.open(bool callsRoll, uint8_t rest, mdwarf_notice_t* notice) {
    /* The last slot had two pauses, or one that it did not outlast. */
    bool hasBacklog = turn.pauses + !turn.hasPaused >= 2, isGiven;
    uint32_t length = (call Outlook.slotLimit() - call Firings.last() + SLOTTED_SLOT_UNIT - 1) / SLOTTED_SLOT_UNIT;
    uint8_t i;

    for (i = 0; i < REGULARS; i++)
      regulars[i].left -= regulars[i].left > 0;
    flags = (callsRoll ? NOTICE_ROLL_CALL : 0) | mdwarf_min(length, NOTICE_SLOT);
    addressee = 0;
    announceFrames(hasBacklog);
    if ((flags & NOTICE_HAS_ADDRESSEE) && (hasBacklog || length <= SHORT_SLOT))
      flags |= NOTICE_STAY_AWAKE;
    notice->rest = NOTICE_MARK | rest;
    notice->flags = flags;
    notice->addressee = addressee;

    /* A mote that is still finding its place needs its whole list. */
    isGiven = call Outlook.isSettled() || !callsRoll || (flags & (NOTICE_BROADCASTS | NOTICE_HAS_ADDRESSEE));
    isGiven = isGiven && call Firings.maxPayload() >= firing_length(2);
    memset(&turn, 0, sizeof turn);
    turn.anyAwake = !isGiven || (flags & (NOTICE_BROADCASTS | NOTICE_HAS_ADDRESSEE));
    awake = !isGiven || (flags & NOTICE_BROADCASTS) ? AM_BROADCAST_ADDR : addressee;
    if (!isGiven)
      flags &= ~NOTICE_HAS_ADDRESSEE;
    anchor = call Firings.last();
    return isGiven;
  }

  command void Audience.begin() {
    anchor = call Firings.now();
  }

  command bool Audience.findChance(am_addr_t dest, uint32_t* start) {
    if (turn.anyAwake && reaches(awake, dest))
      return TRUE;
    if (!(flags & NOTICE_HAS_ADDRESSEE) || !reaches(addressee, dest) || !heedsNotices(dest))
      return FALSE;
    if (!(flags & NOTICE_STAY_AWAKE))
      *start = slotted_rendezvous(anchor, *start);
    return (int32_t)(slotted_vigil_end(flags, anchor, turn.anyServed && served == dest ? lastFrame : anchor) - *start) >= 0;
  }

  command void Audience.tried(am_addr_t dest, bool isAnswered) {
    /* The others are not told of a frame that is not theirs, and go back to sleep. So does one that lost it. */
    turn.anyAwake = isAnswered || !((flags & NOTICE_HAS_ADDRESSEE) && heedsNotices(dest));
    awake = dest;
    if (isAnswered) {
      turn.anyServed = TRUE;
      served = dest;
      lastFrame = call Firings.now();
    }
  }

  command void Audience.countAck(am_addr_t dest, bool isAcked) {
    regular_t *regular = find(dest), *other;
    if (!isAcked) {
      if (regular != NULL)
        regular->left = mdwarf_max(regular->left - UNACKED_COST, 0);
      return;
    }
    if (regular == NULL)
      for (regular = other = regulars; other < regulars + REGULARS; other++)
        if (other->left < regular->left)
          regular = other;
    regular->id = dest;
    regular->left = REGULAR_FOR;
  }

  command void Audience.forget(am_addr_t id) {
    regular_t* regular = find(id);
    if (regular != NULL)
      regular->left = 0;
  }

  command void Audience.watch() {
    slotted_frame_t* frame = NULL;
    if (!turn.anyServed)
      return;
    do
      frame = call Queue.nextHead(frame);
    while (frame != NULL && call Queue.destOf(frame) != served);
    if (frame == NULL) {
      turn.hasPaused = TRUE;
    } else if (turn.hasPaused && (int32_t)(call Firings.now() - lastFrame) <= SLOTTED_LONGEST_PAUSE) {
      turn.hasPaused = FALSE;
      turn.pauses += turn.pauses < 2;
    }
  }

  command void Audience.pause() {
    turn.anyAwake = FALSE;
  }

  event void Queue.changed() {}
}
