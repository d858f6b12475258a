"""Holding registers served by pymodbus on loopback, at unit id 1.

Usage: pymodbus_registers.py tcp|rtu-tcp PORT FIRST_ADDRESS VALUE...
It ends when standard input closes.
"""
import asyncio
import os
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.framer.socket_framer import ModbusSocketFramer
from pymodbus.server.async_io import ModbusTcpServer


async def main(mode, port, first, *values):
    block = ModbusSequentialDataBlock(int(first), [int(value) for value in values])
    context = ModbusServerContext(slaves={1: ModbusSlaveContext(hr=block, zero_mode=True)}, single=False)
    framer = ModbusRtuFramer if mode == "rtu-tcp" else ModbusSocketFramer
    server = ModbusTcpServer(context, framer, address=("127.0.0.1", int(port)), allow_reuse_address=True)
    serving = asyncio.create_task(server.serve_forever())
    await asyncio.wait([serving, server.serving], return_when=asyncio.FIRST_COMPLETED)
    if serving.done():
        serving.result()
    print("listening")
    await asyncio.to_thread(sys.stdin.read)
    os._exit(0)


asyncio.run(main(*sys.argv[1:]))
