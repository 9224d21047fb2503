using System.Collections;

namespace RiskModelDsl.Results;

/// <summary>Numbers by name, listed in the order of the names.</summary>
internal sealed class ByName(Labels names, double[] values) : IReadOnlyDictionary<string, double>
{
    public int Count => values.Length;

    public IEnumerable<string> Keys => names;

    public IEnumerable<double> Values => Array.AsReadOnly(values);

    public double this[string key] =>
        TryGetValue(key, out double value) ? value : throw new KeyNotFoundException(Spelling.Unknown(names.Kind, key, names));

    public bool ContainsKey(string key) => names.TryFind(key, out _);

    public bool TryGetValue(string key, out double value)
    {
        bool found = names.TryFind(key, out int index);
        value = found ? values[index] : 0;
        return found;
    }

    public IEnumerator<KeyValuePair<string, double>> GetEnumerator() => names.Zip(values, KeyValuePair.Create).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
