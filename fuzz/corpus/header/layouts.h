typedef nx_struct { nx_uint8_t high : 3; nx_int8_t low : 5; nx_uint8_t : 0; nxle_uint16_t wide : 11, rest : 9; } bits_t;
typedef nx_int16_t pair_t[2];
nx_union either { nx_uint32_t whole; nx_uint8_t parts[4]; };
nx_struct all {
  bits_t bits; pair_t grid[2]; nx_float celsius; nxle_int64_t big; nx_union either either;
  nx_struct { nx_am_addr_t node; };
  nx_struct link { nx_uint8_t quality; } links[0];
};
enum { AM_ALL = 7, AM_EITHER = offsetof(nx_struct all, big) };
