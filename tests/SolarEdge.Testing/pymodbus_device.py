"""Devices played by pymodbus, with the ways in which real ones treat registers and units that they lack.

Usage: pymodbus_device.py tcp PORT | rtu DEVICE, then two of: refuse, fail, gateway, silence
The first word is for an unknown register, the second for an unknown unit.
Each line "UNIT FUNCTION ADDRESS VALUE..." on standard input sets registers; an empty line only gets its "done".
Every request is printed before it is answered. It ends when standard input closes.
"""
import asyncio
import collections
import itertools
import os
import sys

from pymodbus.datastore import ModbusServerContext, ModbusSlaveContext
from pymodbus.exceptions import NoSuchSlaveException
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer

EXCEPTION_CODES = {"refuse": 2, "fail": 4, "gateway": 11}
READ_DISCRETE_INPUTS, READ_INPUT_REGISTERS = 2, 4
# A Kipp & Zonen sensor's status bits 0 to 2 stay set until its discrete inputs 2 to 4 are read.
STATUS, LATCHES = (READ_INPUT_REGISTERS, 3), range(2, 5)

units = collections.defaultdict(dict)


class Unit(ModbusSlaveContext):
    def __init__(self, number):
        self.number = number

    def validate(self, function, address, count=1):
        return all((function, at) in units[self.number] for at in range(address, address + count))

    def getValues(self, function, address, count=1):
        registers = units[self.number]
        if function != READ_DISCRETE_INPUTS:
            return [registers[function, at] for at in range(address, address + count)]
        bits = [at - LATCHES.start for at in range(address, address + count)]
        values = [bit >= 0 and bool(registers[STATUS] >> bit & 1) for bit in bits]
        registers[STATUS] &= ~sum(1 << bit for bit in bits if 0 <= bit < len(LATCHES))
        return values


def watch(decoder, unknown_register, unknown_unit):
    decode = decoder.decode

    def decode_and_watch(message):
        request = decode(message)
        execute = request.execute

        def answer(unit):
            address, count = getattr(request, "address", 0), getattr(request, "count", 1)
            print(f"request {unit.number} {message[0]} {address} {count}")
            if unit.validate(message[0], address, count):
                return execute(unit)
            manner = unknown_register if units[unit.number] else unknown_unit
            if manner == "silence":
                raise NoSuchSlaveException()
            return request.doException(EXCEPTION_CODES[manner])

        request.execute = answer
        return request

    decoder.decode = decode_and_watch


async def main(mode, address, unknown_register, unknown_unit):
    context = ModbusServerContext(slaves={number: Unit(number) for number in range(256)}, single=False)
    if mode == "tcp":
        server = ModbusTcpServer(
            context, address=("127.0.0.1", int(address)), allow_reuse_address=True, ignore_missing_slaves=True
        )
        watch(server.decoder, unknown_register, unknown_unit)
        serving = asyncio.create_task(server.serve_forever())
        await asyncio.wait([serving, server.serving], return_when=asyncio.FIRST_COMPLETED)
        if serving.done():
            serving.result()
    else:
        server = ModbusSerialServer(context, ModbusRtuFramer, port=address, baudrate=19200, ignore_missing_slaves=True)
        watch(server.decoder, unknown_register, unknown_unit)
        await server.start()
    print("listening")

    for count in itertools.count(1):
        line = await asyncio.to_thread(sys.stdin.readline)
        if not line:
            os._exit(0)
        if line.strip():
            unit, function, first, *values = map(int, line.split())
            units[unit].update({(function, first + offset): value & 0xFFFF for offset, value in enumerate(values)})
        print(f"done {count}.")


asyncio.run(main(*sys.argv[1:]))
