/** Queue, for over 255 items. */
interface BigQueue<host_item_t> {
  command error_t enqueue(host_item_t item);
  command host_item_t dequeue();

  command host_item_t head();
  command host_item_t element(uint16_t fromHead);

  command uint16_t size();
  command uint16_t maxSize();
  command bool empty();
  command bool full();
}
