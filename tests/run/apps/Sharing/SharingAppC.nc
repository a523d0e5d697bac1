#include "../names.h"

/** Arbiters and power managers. Each part prints what happened, in order. */
configuration SharingAppC {}
implementation {
  components new SimpleFcfsArbiterC("a") as A, new ClientsC("simple fcfs", "a") as OfA;
  components new FcfsArbiterC("b") as B, new ClientsC("fcfs", "b") as OfB;
  components new SimpleRoundRobinArbiterC("c") as C, new ClientsC("simple round robin", "c") as OfC;
  components new RoundRobinArbiterC("d") as D, new ClientsC("round robin", "d") as OfD;
#define WIRE_CLIENTS(clients, arbiter) \
  clients.Resource -> arbiter;         \
  clients.Requested -> arbiter;        \
  clients.Info -> arbiter;             \
  arbiter.ResourceConfigure -> clients
  WIRE_CLIENTS(OfA, A);
  WIRE_CLIENTS(OfB, B);
  WIRE_CLIENTS(OfC, C);
  WIRE_CLIENTS(OfD, D);

  components new SplitControlPowerManagerC() as E, new DeviceC("split") as OfE;
  components new SplitControlDeferredPowerManagerC(50) as F, new DeviceC("split deferred") as OfF;
  components new StdControlPowerManagerC() as G, new DeviceC("std") as OfG;
  components new StdControlDeferredPowerManagerC(50) as H, new DeviceC("std deferred") as OfH;
  components new AsyncStdControlPowerManagerC() as I, new DeviceC("async") as OfI;
  components new AsyncStdControlDeferredPowerManagerC(50) as J, new DeviceC("async deferred") as OfJ;
#define WIRE_DEVICE(manager, control, device) \
  manager.control -> device;                  \
  manager.PowerDownCleanup -> device;         \
  manager.ArbiterInfo -> device;              \
  manager.ResourceDefaultOwner -> device
  WIRE_DEVICE(E, SplitControl, OfE);
  WIRE_DEVICE(F, SplitControl, OfF);
  WIRE_DEVICE(G, StdControl, OfG);
  WIRE_DEVICE(H, StdControl, OfH);
  WIRE_DEVICE(I, AsyncStdControl, OfI);
  WIRE_DEVICE(J, AsyncStdControl, OfJ);
}
