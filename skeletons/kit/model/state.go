package model

import (
	"encoding/binary"
	"fmt"
	"math"
	"reflect"
	"slices"
)

// appendKey appends bytes that are equal exactly for equal states of one type.
func appendKey(key []byte, v reflect.Value) []byte {
	switch kind := v.Kind(); {
	case v.CanInt():
		return binary.AppendVarint(key, v.Int())
	case v.CanUint():
		return binary.AppendUvarint(key, v.Uint())
	case v.CanFloat():
		return binary.AppendUvarint(key, math.Float64bits(v.Float()))
	case kind == reflect.Bool && v.Bool():
		return append(key, 1)
	case kind == reflect.Bool:
		return append(key, 0)
	case kind == reflect.String:
		return appendText(key, v.String())
	case kind == reflect.Struct:
		for i := range v.NumField() {
			key = appendKey(key, v.Field(i))
		}
		return key
	case kind == reflect.Slice || kind == reflect.Array:
		key = binary.AppendUvarint(key, uint64(v.Len()))
		for i := range v.Len() {
			key = appendKey(key, v.Index(i))
		}
		return key
	case kind == reflect.Map:
		var entries []string
		for name, value := range v.Seq2() {
			entries = append(entries, string(appendKey(appendKey(nil, name), value)))
		}
		slices.Sort(entries)
		return appendKey(key, reflect.ValueOf(entries))
	}
	panic(fmt.Sprintf("model: a state must be plain data, but this one holds a %s", v.Type()))
}

func appendText(key []byte, text string) []byte {
	return append(binary.AppendUvarint(key, uint64(len(text))), text...)
}

// clone returns a subject's state that shares no memory with the given one. A nil
// map becomes an empty one, so that a Step may write to it.
func clone(state any) any {
	original := reflect.ValueOf(state).Elem()
	copied := reflect.New(original.Type())
	copied.Elem().Set(original)
	unshare(copied.Elem())
	return copied.Interface()
}

// unshare gives the addressable value v its own copies of its slices and maps.
func unshare(v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		for i := range v.NumField() {
			// By way of its address, even an unexported field can be set.
			field := v.Field(i)
			unshare(reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem())
		}
	case kind == reflect.Map:
		fresh := reflect.MakeMap(v.Type())
		for key, value := range v.Seq2() {
			copied := reflect.New(value.Type()).Elem()
			copied.Set(value)
			unshare(copied)
			fresh.SetMapIndex(key, copied)
		}
		v.Set(fresh)
	case kind == reflect.Array || kind == reflect.Slice && !v.IsNil():
		if kind == reflect.Slice {
			v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		}
		// Bools and numbers, the commonest elements, share nothing.
		for i := 0; v.Type().Elem().Kind() > reflect.Complex128 && i < v.Len(); i++ {
			unshare(v.Index(i))
		}
	}
}
