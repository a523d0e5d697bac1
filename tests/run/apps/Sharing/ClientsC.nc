generic configuration ClientsC(char title[], char resource[]) {
  provides interface ResourceConfigure[uint8_t client];
  uses interface Resource[uint8_t client];
  uses interface ResourceRequested as Requested[uint8_t client];
  uses interface ArbiterInfo as Info;
}
implementation {
  enum { FIRST = unique(resource), SECOND = unique(resource), THIRD = unique(resource), FOURTH = unique(resource) };

  components new ClientsP(title), MainC;
  ResourceConfigure = ClientsP;
  Resource = ClientsP;
  Requested = ClientsP;
  Info = ClientsP;
  ClientsP.Boot -> MainC;
}
