/** Tells the client that has a resource of each request for it. */
interface ResourceRequested {
  async event void requested();
  async event void immediateRequested();
}
