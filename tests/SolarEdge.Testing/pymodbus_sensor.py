"""A Kipp & Zonen SMP's input registers, served by pymodbus at unit ids 1 and 2.

Usage: pymodbus_sensor.py tcp PORT | rtu DEVICE
Each line "UNIT ADDRESS VALUE" on standard input sets a register. It ends when that input closes.
"""
import asyncio
import itertools
import os
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer

READ_INPUT_REGISTERS = 4
# Type, data model, mode, status, scale, irradiance, raw irradiance, deviation, 25.0 degrees C, 24.0 V.
REGISTERS = [603, 100, 1, 0, 0, 0, 0, 0, 250, 240]


async def main(mode, address):
    units = {
        unit: ModbusSlaveContext(ir=ModbusSequentialDataBlock(0, list(REGISTERS)), zero_mode=True)
        for unit in (1, 2)
    }
    context = ModbusServerContext(slaves=units, single=False)
    if mode == "tcp":
        server = ModbusTcpServer(
            context, address=("127.0.0.1", int(address)), allow_reuse_address=True, ignore_missing_slaves=True
        )
        serving = asyncio.create_task(server.serve_forever())
        await asyncio.wait([serving, server.serving], return_when=asyncio.FIRST_COMPLETED)
        if serving.done():
            serving.result()
    else:
        server = ModbusSerialServer(context, ModbusRtuFramer, port=address, baudrate=19200, ignore_missing_slaves=True)
        await server.start()
    print("listening")

    for count in itertools.count(1):
        line = await asyncio.to_thread(sys.stdin.readline)
        if not line:
            os._exit(0)
        unit, register, value = map(int, line.split())
        units[unit].setValues(READ_INPUT_REGISTERS, register, [value & 0xFFFF])
        print(f"done {count}.")


asyncio.run(main(*sys.argv[1:]))
