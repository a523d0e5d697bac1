#include "Collector.h"

/** Every node samples its sensor, and samples travel hop by hop, acked and retried, to the sink and its serial line. */
configuration CollectorAppC {}
implementation {
  components MainC, ActiveMessageC, SerialStartC, RandomC;

  components SamplerP, new TimerMilliC() as SampleTimer, new DemoSensorC();
  SamplerP.Boot -> MainC;
  SamplerP.RadioControl -> ActiveMessageC;
  SamplerP.Timer -> SampleTimer;
  SamplerP.Random -> RandomC;
  SamplerP.Sensor -> DemoSensorC;

  components RouterP, new TimerMilliC() as BeaconTimer;
  components new AMSenderC(AM_BEACON_MSG) as BeaconSender, new AMReceiverC(AM_BEACON_MSG) as BeaconReceiver;
  RouterP.Boot -> MainC;
  RouterP.Timer -> BeaconTimer;
  RouterP.Random -> RandomC;
  RouterP.AMSend -> BeaconSender;
  RouterP.Receive -> BeaconReceiver;
  RouterP.AMPacket -> ActiveMessageC;

  components ForwarderP, new TimerMilliC() as PauseTimer, new QueueC(sample_t, QUEUE_LENGTH);
  components new AMSenderC(AM_SAMPLE_MSG) as SampleSender, new AMReceiverC(AM_SAMPLE_MSG) as SampleReceiver;
  components new SerialAMSenderC(AM_SAMPLE_MSG);
  ForwarderP.Parent -> RouterP;
  ForwarderP.Pause -> PauseTimer;
  ForwarderP.Random -> RandomC;
  ForwarderP.Queue -> QueueC;
  ForwarderP.RadioSend -> SampleSender;
  ForwarderP.Acks -> SampleSender;
  ForwarderP.Receive -> SampleReceiver;
  ForwarderP.SerialSend -> SerialAMSenderC;

  SamplerP.Outbox -> ForwarderP;
}
