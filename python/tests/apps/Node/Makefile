COMPONENT = NodeAppC
BUILD_EXTRA_DEPS = OrderMsg.py

OrderMsg.py: Node.h
	mig python -target=$(PLATFORM) $(CFLAGS) -python-classname=OrderMsg $< order_msg -o $@

include $(MAKERULES)
