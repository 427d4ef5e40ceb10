package atomic

import (
	"unsafe"

	"lockgrade/grader/explore/sim"
)

func LoadInt32(p *int32) int32                        { return sim.Load(p) }
func StoreInt32(p *int32, v int32)                    { sim.Store(p, v) }
func SwapInt32(p *int32, v int32) int32               { return sim.Swap(p, v) }
func CompareAndSwapInt32(p *int32, old, v int32) bool { return sim.CompareAndSwap(p, old, v) }
func AddInt32(p *int32, delta int32) int32            { return add(p, delta) }
func AndInt32(p *int32, mask int32) int32             { return and(p, mask) }
func OrInt32(p *int32, mask int32) int32              { return or(p, mask) }

func LoadInt64(p *int64) int64                        { return sim.Load(p) }
func StoreInt64(p *int64, v int64)                    { sim.Store(p, v) }
func SwapInt64(p *int64, v int64) int64               { return sim.Swap(p, v) }
func CompareAndSwapInt64(p *int64, old, v int64) bool { return sim.CompareAndSwap(p, old, v) }
func AddInt64(p *int64, delta int64) int64            { return add(p, delta) }
func AndInt64(p *int64, mask int64) int64             { return and(p, mask) }
func OrInt64(p *int64, mask int64) int64              { return or(p, mask) }

func LoadUint32(p *uint32) uint32                        { return sim.Load(p) }
func StoreUint32(p *uint32, v uint32)                    { sim.Store(p, v) }
func SwapUint32(p *uint32, v uint32) uint32              { return sim.Swap(p, v) }
func CompareAndSwapUint32(p *uint32, old, v uint32) bool { return sim.CompareAndSwap(p, old, v) }
func AddUint32(p *uint32, delta uint32) uint32           { return add(p, delta) }
func AndUint32(p *uint32, mask uint32) uint32            { return and(p, mask) }
func OrUint32(p *uint32, mask uint32) uint32             { return or(p, mask) }

func LoadUint64(p *uint64) uint64                        { return sim.Load(p) }
func StoreUint64(p *uint64, v uint64)                    { sim.Store(p, v) }
func SwapUint64(p *uint64, v uint64) uint64              { return sim.Swap(p, v) }
func CompareAndSwapUint64(p *uint64, old, v uint64) bool { return sim.CompareAndSwap(p, old, v) }
func AddUint64(p *uint64, delta uint64) uint64           { return add(p, delta) }
func AndUint64(p *uint64, mask uint64) uint64            { return and(p, mask) }
func OrUint64(p *uint64, mask uint64) uint64             { return or(p, mask) }

func LoadUintptr(p *uintptr) uintptr                        { return sim.Load(p) }
func StoreUintptr(p *uintptr, v uintptr)                    { sim.Store(p, v) }
func SwapUintptr(p *uintptr, v uintptr) uintptr             { return sim.Swap(p, v) }
func CompareAndSwapUintptr(p *uintptr, old, v uintptr) bool { return sim.CompareAndSwap(p, old, v) }
func AddUintptr(p *uintptr, delta uintptr) uintptr          { return add(p, delta) }
func AndUintptr(p *uintptr, mask uintptr) uintptr           { return and(p, mask) }
func OrUintptr(p *uintptr, mask uintptr) uintptr            { return or(p, mask) }

func LoadPointer(p *unsafe.Pointer) unsafe.Pointer                   { return sim.Load(p) }
func StorePointer(p *unsafe.Pointer, v unsafe.Pointer)               { sim.Store(p, v) }
func SwapPointer(p *unsafe.Pointer, v unsafe.Pointer) unsafe.Pointer { return sim.Swap(p, v) }
func CompareAndSwapPointer(p *unsafe.Pointer, old, v unsafe.Pointer) bool {
	return sim.CompareAndSwap(p, old, v)
}
