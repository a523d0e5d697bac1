/** Forgets the key that was inserted longest ago. A lookup does not make a key newer. */
generic module LruIntCacheC(typedef host_key_t @integer(), uint8_t HOST_ROOM) {
  provides interface Cache<host_key_t>;
}
implementation {
  host_key_t keys[HOST_ROOM]; /* the newest first */
  uint8_t count;

  /* `count` if it is not there. */
  uint8_t find(host_key_t key) {
    uint8_t i = 0;
    while (i < count && keys[i] != key)
      i++;
    return i;
  }

  command void Cache.insert(host_key_t key) {
    uint8_t freed = find(key);
    if (freed == HOST_ROOM)
      freed--;
    else if (freed == count)
      count++;
    memmove(keys + 1, keys, freed * sizeof key);
    keys[0] = key;
  }

  command bool Cache.lookup(host_key_t key) { return find(key) < count; }
  command void Cache.flush() { count = 0; }
}
