using System.Buffers;

namespace SolarEdge.Service.Mqtt;

/// <summary>
/// What the embedded broker holds for its clients: logins, subscriptions, topic aliases, and messages not yet sent or
/// acknowledged. Past the limit, the client that holds the most loses its connection, so that it cannot harm the others.
/// </summary>
internal sealed class ClientMemory
{
    /// <summary>The largest message, and room beside it.</summary>
    public const int MostBytes = PacketReader.LargePacketBytes + (4 << 20);

    public static readonly string Refusal =
        $"The broker holds {MostBytes >> 20} MiB for its clients, and the most for this one. It must read and acknowledge "
        + "messages as they come, or subscribe to fewer.";

    private readonly HashSet<Account> _accounts = [];

    /// <summary>By how many clients each payload is awaited. They share it, so it counts once.</summary>
    private readonly Dictionary<object, int> _sharers = [];
    private readonly Lock _lock = new();
    private long _bytes;

    public Account Open(Action evict)
    {
        var account = new Account(this, evict);
        lock (_lock)
            _accounts.Add(account);
        return account;
    }

    /// <returns>Whether the key has just come or gone.</returns>
    private static bool Count(Dictionary<object, int> counts, object key, int change)
    {
        int before = counts.GetValueOrDefault(key);
        if ((counts[key] = before + change) == 0)
            counts.Remove(key);
        return before == 0 || before + change == 0;
    }

    internal sealed class Account(ClientMemory memory, Action evict)
    {
        private readonly Dictionary<object, int> _payloads = [];
        private long _ownBytes;
        private long _payloadBytes;

        private Action Evict => evict;

        public void Charge(int bytes, ReadOnlySequence<byte> payload = default)
        {
            List<Account>? evicted = null;
            lock (memory._lock)
            {
                Book(1, bytes, payload);
                while (memory._bytes > MostBytes)
                {
                    (evicted ??= []).Add(memory._accounts.MaxBy(account => account._ownBytes + account._payloadBytes)!);
                    evicted[^1].Close();
                }
            }
            evicted?.ForEach(account => account.Evict());
        }

        public void Refund(int bytes, ReadOnlySequence<byte> payload = default)
        {
            lock (memory._lock)
                Book(-1, bytes, payload);
        }

        public void Close()
        {
            lock (memory._lock)
            {
                if (!memory._accounts.Remove(this))
                    return;
                memory._bytes -= _ownBytes;
                foreach (byte[] payload in _payloads.Keys.Cast<byte[]>())
                    memory._bytes -= Count(memory._sharers, payload, -1) ? payload.Length : 0;
                _payloads.Clear();
            }
        }

        private void Book(int sign, int bytes, ReadOnlySequence<byte> payload)
        {
            if (!memory._accounts.Contains(this))
                return;
            byte[]? shared = payload.Start.GetObject() as byte[];
            long own = sign * (bytes + (shared is null ? payload.Length : 0));
            _ownBytes += own;
            memory._bytes += own;
            if (shared is null || !Count(_payloads, shared, sign))
                return;
            _payloadBytes += sign * shared.Length;
            memory._bytes += Count(memory._sharers, shared, sign) ? sign * shared.Length : 0;
        }
    }
}
