configuration LibraryAppC {}
implementation {
  components MainC, FormatsP, HeapP;
  FormatsP.Boot -> MainC;
  HeapP.Boot -> MainC;
}
