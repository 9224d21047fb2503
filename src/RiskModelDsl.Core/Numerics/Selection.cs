namespace RiskModelDsl.Numerics;

/// <summary>Hoare's selection, which finds the least entries in linear time.</summary>
internal static class Selection
{
    /// <summary>Moves the least keys to the front, with the largest of them last. The items move with their keys.</summary>
    public static void MoveLeastToFront(Span<double> keys, Span<int> items, int count)
    {
        (int low, int high, int last) = (0, keys.Length - 1, count - 1);

        // Sorting what is left bounds the time on an order that defeats the pivots.
        for (int round = 0; round < 40 && high - low > 12; round++)
        {
            (double pivot, int left, int right) = (keys[(low + high) / 2], low, high);
            while (left <= right)
            {
                while (keys[left] < pivot)
                {
                    left++;
                }

                while (keys[right] > pivot)
                {
                    right--;
                }

                if (left <= right)
                {
                    (keys[left], keys[right], items[left], items[right]) = (keys[right], keys[left], items[right], items[left]);
                    (left, right) = (left + 1, right - 1);
                }
            }

            (low, high) = last <= right ? (low, right) : last >= left ? (left, high) : (last, last);
        }

        keys[low..(high + 1)].Sort(items[low..(high + 1)]);
    }
}
