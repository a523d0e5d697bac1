#include "MDwarfPrivate.h"

module NeighbourTableP {
  provides interface NeighbourTable as Table;
}
implementation {
  mdwarf_neighbour_t table[MDWARF_CAPACITY];
  uint8_t size;
  uint16_t rotation; /* the id at which the next partial list starts */
  uint16_t spareRotation;

  /* For each low id, how many entries have a lower one. It spares a simulator the search, and a mote has no RAM for it. */
#ifdef TOSSIM
  enum { MDWARF_RANKED_IDS = 256 };
#else
  enum { MDWARF_RANKED_IDS = 0 };
#endif
  uint8_t ranks[MDWARF_RANKED_IDS];

  /* For an entry with `id` that comes or goes. */
  void shiftRanks(uint16_t id, int8_t change) {
    uint16_t above;
    if (id < MDWARF_RANKED_IDS)
      for (above = 0; above < MDWARF_RANKED_IDS; above++)
        ranks[above] += (uint8_t)above > (uint8_t)id ? change : 0;
  }

  /* The index of the first entry whose id is not below `id`. */
  uint8_t place(uint16_t id) {
    uint8_t low = 0, left = size;
    if (id < MDWARF_RANKED_IDS)
      return ranks[id];
    /* In this form the simulator's compiler needs no branch, which it would mostly mispredict. */
    for (; left > 1; left -= left / 2)
      low += table[low + left / 2].id < id ? left / 2 : 0;
    return low + (left > 0 && table[low].id < id);
  }

  bool evictWeakestReport() {
    uint8_t i, weakest = size;
    for (i = 0; i < size; i++)
      if (table[i].heardFor == 0 && (weakest == size || table[i].reportedFor < table[weakest].reportedFor))
        weakest = i;
    if (weakest == size)
      return FALSE;
    size--;
    shiftRanks(table[weakest].id, -1);
    memmove(table + weakest, table + weakest + 1, (size - weakest) * sizeof *table);
    return TRUE;
  }

  /* Clears the urgency of the first of the most urgent. One that has long been silent is not worth a place. */
  void chooseMostUrgent() {
    mdwarf_neighbour_t *entry = table + place(rotation), *chosen = NULL;
    uint8_t passed, most = 0;
    for (passed = 0; passed < size; passed++, entry++) {
      if (entry == table + size)
        entry = table;
      if (entry->urgency > most && entry->heardFor > 0 && mdwarf_silence(entry) <= entry->memory / 2) {
        most = entry->urgency;
        chosen = entry;
      }
    }
    if (chosen != NULL) {
      chosen->urgency = 0;
      rotation = chosen->id + 1U;
    }
  }

  command void Table.clear() {
    size = 0;
    rotation = spareRotation = 0;
    memset(ranks, 0, sizeof ranks);
  }

  command uint8_t Table.size() {
    return size;
  }

  command uint8_t Table.directCount() {
    uint8_t i, count = 0;
    for (i = 0; i < size; i++)
      count += table[i].heardFor > 0;
    return count;
  }

  command uint16_t Table.phaseFrom(uint16_t own, uint8_t row) {
    return table[row].phase - own;
  }

  command mdwarf_gaps_t Table.gapsAround(uint16_t own) {
    mdwarf_gaps_t gaps = {MDWARF_TURN, MDWARF_TURN};
    uint8_t i;
    for (i = 0; i < size; i++) {
      uint16_t ahead = call Table.phaseFrom(own, i);
      if (ahead < gaps.after)
        gaps.after = ahead;
      if (MDWARF_TURN - ahead < gaps.before)
        gaps.before = MDWARF_TURN - ahead;
    }
    return gaps;
  }

  command mdwarf_neighbour_t* Table.at(uint8_t row) {
    return &table[row];
  }

  command mdwarf_neighbour_t* Table.find(uint16_t id) {
    uint8_t i = place(id);
    return i < size && table[i].id == id ? &table[i] : NULL;
  }

  command uint8_t Table.usualMemory() {
    uint16_t sum = 0;
    uint8_t i, count = 0;
    for (i = 0; i < size; i++) {
      if (table[i].heardFor > 0) {
        sum += table[i].memory;
        count++;
      }
    }
    return count > 0 ? sum / count : 0;
  }

  command mdwarf_neighbour_t* Table.admit(uint16_t id, bool heard) {
    uint8_t i = place(id);
    if (i < size && table[i].id == id)
      return &table[i];
    if (size == MDWARF_CAPACITY) {
      if (!heard || !evictWeakestReport())
        return NULL;
      i = place(id);
    }
    memmove(table + i + 1, table + i, (size - i) * sizeof *table);
    size++;
    shiftRanks(id, 1);
    memset(&table[i], 0, sizeof *table);
    table[i].id = id;
    return &table[i];
  }

  command void Table.age() {
    uint8_t i, kept = 0;
    for (i = 0; i < size; i++) {
      mdwarf_neighbour_t* entry = &table[i];
      /* A firing that may be slept through is not missed. */
      if (mdwarf_is_resting(entry) && mdwarf_silence(entry) > 0)
        mdwarf_set(entry, notice, entry->notice - 1);
      else
        entry->heardFor -= entry->heardFor > 0;
      entry->reportedFor -= entry->reportedFor > 0;
      if (entry->heardFor == 0 && entry->reportedFor == 0)
        shiftRanks(entry->id, -1);
      else if (kept++ < i)
        table[kept - 1] = *entry;
    }
    size = kept;
  }

  command uint8_t Table.list(uint16_t own, firing_entry_t* entries, uint8_t room) {
    uint8_t i = call Table.directCount() <= room ? 0 : place(rotation);
    uint8_t passed, count = 0;
    for (passed = 0; passed < size && count < room; passed++, i++) {
      if (i == size)
        i = 0;
      if (table[i].heardFor > 0) {
        entries[count].id = table[i].id;
        entries[count].phase = call Table.phaseFrom(own, i);
        rotation = table[i].id + 1U;
        count++;
      }
    }
    return count;
  }

  command uint8_t Table.spareList(uint16_t own, firing_entry_t* entries, uint8_t room) {
    uint16_t kept = rotation;
    uint8_t count;
    rotation = spareRotation;
    count = call Table.list(own, entries, room);
    spareRotation = rotation;
    rotation = kept;
    return count;
  }

  command uint8_t Table.urgentList(uint16_t own, firing_entry_t* entries, uint8_t room) {
    uint8_t i, wait, count = 0, total = call Table.directCount();
    if (room == 0)
      return 0;

    /* Waiting alone makes an entry as urgent as can be within two turns of a plain rotation. */
    wait = total > room ? (128U * room + total - 1) / total : 0;
    for (i = 0; i < size; i++)
      if (table[i].heardFor > 0)
        table[i].urgency = wait > 0 ? mdwarf_min(table[i].urgency + wait, 255) : 0;
    for (i = 0; wait > 0 && i < room; i++)
      chooseMostUrgent();

    for (i = 0; i < size; i++) {
      if (table[i].heardFor > 0 && table[i].urgency == 0) {
        entries[count].id = table[i].id;
        entries[count++].phase = call Table.phaseFrom(own, i);
      }
    }
    return count;
  }
}
