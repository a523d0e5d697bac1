#ifndef HOST_RESOURCE_H
#define HOST_RESOURCE_H

typedef uint8_t resource_client_id_t;

#endif
