#include "../names.h"

/** The smaller parts, under a scheduler of the application's own. */
configuration PartsAppC {}
implementation {
  components MainC, StoresP, CrcC, new BigQueueC(uint16_t, 300), new LruIntCacheC(uint32_t, 3), TinySchedulerC;
  StoresP.Boot -> MainC;
  StoresP.Crc -> CrcC;
  StoresP.Queue -> BigQueueC;
  StoresP.Cache -> LruIntCacheC;
  StoresP.Urgent -> TinySchedulerC.Urgent;

  components SensorsP, new DemoSensorStreamC(), new DemoSensorNowC(), new DemoSensorC(), LocalTime32khzC, SounderC;
  components new ArbitratedReadC(uint16_t), new NoArbiterC();
  SensorsP.Boot -> MainC;
  SensorsP.Stream -> DemoSensorStreamC;
  SensorsP.Converter -> DemoSensorNowC;
  SensorsP.ReadNow -> DemoSensorNowC;
  SensorsP.Read -> ArbitratedReadC.Read[0];
  SensorsP.Ticks -> LocalTime32khzC;
  SensorsP.Sounder -> SounderC;
  ArbitratedReadC.Service[0] -> DemoSensorC;
  ArbitratedReadC.Resource[0] -> NoArbiterC;
  NoArbiterC.ResourceConfigure -> SensorsP;

  components ActiveMessageC;
}
